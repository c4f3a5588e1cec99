#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"

namespace bracon::support {

/// The host-parasitoid model as its description reads: doubles, all pairs, the standard library's
/// random numbers, and none of the simulator's code.
class PlainModel {
 public:
  PlainModel(Parameters parameters, int seed)
      : p_(std::move(parameters)),
        side_(p_.real("arena.side")),
        boundary_(p_.choice("arena.boundary")),
        engine_(seed) {}

  /// The last generation's hosts, parasitoids and unattacked hosts.
  std::array<double, 3> run() {
    Places hosts(p_.integer("host.initial"));
    Places parasitoids(p_.integer("parasitoid.initial"));
    for (Place& place : hosts) place = anywhere();
    for (Place& place : parasitoids) place = anywhere();
    const double radius = std::sqrt(p_.real("parasitoid.area") / std::numbers::pi);
    for (std::int64_t t = 0; t < p_.integer("generations"); ++t) {
      Places next_hosts;
      Places next_parasitoids;
      for (const Place host : hosts) {
        if (within(host, parasitoids, radius) > 0) {
          release("parasitoid", host, p_.integer("parasitoid.brood"), next_parasitoids);
        } else {
          release("host", host, brood(host, hosts), next_hosts);
        }
      }
      hosts = next_hosts;
      parasitoids = next_parasitoids;
    }
    double unattacked = 0;
    for (const Place host : hosts) unattacked += within(host, parasitoids, radius) == 0 ? 1 : 0;
    return {static_cast<double>(hosts.size()), static_cast<double>(parasitoids.size()), unattacked};
  }

 private:
  using Place = std::complex<double>;
  using Places = std::vector<Place>;

  double uniform() { return std::uniform_real_distribution<>()(engine_); }
  Place anywhere() { return {side_ * uniform(), side_ * uniform()}; }

  int within(Place centre, const Places& others, double radius) const {
    const bool torus = boundary_ == "periodic";
    const auto gap = [&](double d) {
      return torus ? std::min(std::abs(d), side_ - std::abs(d)) : d;
    };
    int count = 0;
    for (const Place other : others) {
      const double dx = gap(other.real() - centre.real());
      const double dy = gap(other.imag() - centre.imag());
      count += dx * dx + dy * dy <= radius * radius ? 1 : 0;
    }
    return count;
  }

  std::int64_t brood(Place host, const Places& hosts) {
    const double radius = p_.real("host.competition_radius");
    const double density =
        radius > 0 ? (within(host, hosts, radius) - 1) / (std::numbers::pi * radius * radius)
                   : static_cast<double>(hosts.size()) / (side_ * side_);
    const double crowding = density / p_.real("host.K");
    double mean = p_.real("host.R");
    if (p_.choice("host.growth") == "ricker") mean = std::exp(p_.real("host.r") * (1 - crowding));
    if (p_.choice("host.growth") == "beverton-holt") mean /= 1 + (mean - 1) * crowding;
    if (p_.choice("host.offspring") == "rounded") return static_cast<int>(mean + uniform());
    return std::poisson_distribution<>(mean)(engine_);
  }

  void release(const std::string& species, Place from, std::int64_t count, Places& young) {
    const std::string& kernel = p_.choice(species + ".dispersal");
    const double distance = p_.real(species + ".distance");
    std::normal_distribution<> normal(0, distance / std::sqrt(std::numbers::pi / 2));
    for (; count > 0; --count) {
      const double length = kernel == "fixed" ? distance : -distance * std::log(1 - uniform());
      Place to = from + std::polar(length, 2 * std::numbers::pi * uniform());
      if (kernel == "gaussian") to = from + Place{normal(engine_), normal(engine_)};
      if (kernel == "uniform") to = anywhere();
      const Place inside{bring_inside(to.real()), bring_inside(to.imag())};
      if (boundary_ != "absorbing" || inside == to) young.push_back(inside);
    }
  }

  double bring_inside(double x) const {
    if (boundary_ == "periodic") return x - side_ * std::floor(x / side_);
    while (x < 0 || x > side_) x = x < 0 ? -x : 2 * side_ - x;
    return x;
  }

  Parameters p_;
  double side_;
  std::string boundary_;
  std::mt19937_64 engine_;
};

}  // namespace bracon::support
