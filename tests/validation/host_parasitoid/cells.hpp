#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

namespace bracon::support {

/// Counts the places within a radius, through square cells at least that wide.
class Cells {
 public:
  using Place = std::complex<double>;

  Cells(const std::vector<Place>& places, double radius, double side, bool torus)
      : radius_(radius),
        side_(side),
        torus_(torus),
        across_(radius > 0 && 3 * radius <= side ? static_cast<int>(side / radius) : 1),
        cells_(across_ * across_) {
    for (const Place p : places) cells_[part(p.imag()) * across_ + part(p.real())].push_back(p);
  }

  int count(Place centre) const {
    const auto gap = [&](double d) {
      return torus_ ? std::min(std::abs(d), side_ - std::abs(d)) : d;
    };
    const int around = across_ > 1 ? 1 : 0;
    int found = 0;
    for (int j = -around; j <= around; ++j) {
      for (int i = -around; i <= around; ++i) {
        const int row = (part(centre.imag()) + j + across_) % across_;
        const int column = (part(centre.real()) + i + across_) % across_;
        for (const Place other : cells_[row * across_ + column]) {
          const double dx = gap(other.real() - centre.real());
          const double dy = gap(other.imag() - centre.imag());
          found += dx * dx + dy * dy <= radius_ * radius_ ? 1 : 0;
        }
      }
    }
    return found;
  }

 private:
  int part(double x) const { return std::min(static_cast<int>(x / side_ * across_), across_ - 1); }

  double radius_;
  double side_;
  bool torus_;
  int across_;
  std::vector<std::vector<Place>> cells_;
};

}  // namespace bracon::support
