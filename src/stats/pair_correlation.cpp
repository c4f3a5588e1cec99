#include "bracon/stats/pair_correlation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bracon {
namespace {

// About this many pairs of a snapshot are looked at.
constexpr double pair_budget = 5e5;

class PointCells {
 public:
  struct Place {
    double x;
    double y;
    std::size_t index;
  };

  PointCells(const PointPattern& points, double side, double reach)
      : per_side_(static_cast<std::size_t>(std::clamp(side / reach, 1.0, 256.0))),
        width_(side / static_cast<double>(per_side_)),
        cells_(per_side_ * per_side_) {
    for (std::size_t i = 0; i < points.x.size(); ++i) {
      cells_[along(points.y[i]) * per_side_ + along(points.x[i])].push_back(
          {points.x[i], points.y[i], i});
    }
  }

  /// Calls `visit` with the cell of (x, y) and those around it.
  template <class Visit>
  void around(double x, double y, const Visit& visit) const {
    const auto first = [&](double at) { return std::max<std::size_t>(along(at), 1) - 1; };
    const auto last = [&](double at) { return std::min(along(at) + 1, per_side_ - 1); };
    for (std::size_t row = first(y); row <= last(y); ++row) {
      for (std::size_t column = first(x); column <= last(x); ++column) {
        visit(cells_[row * per_side_ + column]);
      }
    }
  }

 private:
  std::size_t along(double at) const {
    return at > 0 ? static_cast<std::size_t>(std::min(at / width_, per_side_ - 1.0)) : 0;
  }

  std::size_t per_side_;
  double width_;
  std::vector<std::vector<Place>> cells_;
};

}  // namespace

PairCorrelation::PairCorrelation(double side, double reach)
    : side_(side), reach_(reach), pairs_(rings) {}

void PairCorrelation::add(const PointPattern& from, const PointPattern& to) {
  const bool same = from.x.data() == to.x.data();
  if (from.x.empty() || to.x.size() < (same ? 2 : 1)) return;
  const PointCells cells(to, side_, reach_);

  double candidates = 0;
  for (std::size_t i = 0; i < from.x.size(); ++i) {
    cells.around(from.x[i], from.y[i],
                 [&](const auto& cell) { candidates += static_cast<double>(cell.size()); });
  }
  // However crowded the snapshot, some hundreds of points stand for it.
  const std::size_t stride =
      1 + std::min(static_cast<std::size_t>(candidates / pair_budget), from.x.size() / 256);

  for (std::size_t i = 0; i < from.x.size(); i += stride) {
    possible_pairs_ += static_cast<double>(to.x.size() - (same ? 1 : 0));
    cells.around(from.x[i], from.y[i], [&](const auto& cell) {
      for (const PointCells::Place& other : cell) {
        const double dx = std::abs(other.x - from.x[i]);
        const double dy = std::abs(other.y - from.y[i]);
        const double ring = std::sqrt(dx * dx + dy * dy) / reach_ * rings;
        if (ring < rings && !(same && other.index == i)) {
          pairs_[static_cast<std::size_t>(ring)] += 1 / ((1 - dx / side_) * (1 - dy / side_));
        }
      }
    });
  }
  ++maps_;
}

std::vector<double> PairCorrelation::distances() const {
  std::vector<double> middles(rings);
  for (std::size_t i = 0; i < rings; ++i) middles[i] = (i + 0.5) * reach_ / rings;
  return middles;
}

std::vector<double> PairCorrelation::values() const {
  std::vector<double> g = distances();
  for (std::size_t i = 0; i < rings; ++i) {
    const double ring_area = 2 * std::numbers::pi * g[i] * reach_ / rings;
    g[i] = pairs_[i] * side_ * side_ / (ring_area * possible_pairs_);
  }
  return g;
}

}  // namespace bracon
