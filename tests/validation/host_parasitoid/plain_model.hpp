#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"
#include "validation/host_parasitoid/cells.hpp"

namespace bracon::support {

/// The host-parasitoid model as its description reads: doubles, a cell list, the standard library's
/// random numbers, and none of the simulator's code.
class PlainModel {
 public:
  PlainModel(const Parameters& p, int seed)
      : side_(p.real("arena.side")),
        boundary_(p.choice("arena.boundary")),
        host_{p.integer("host.initial"), p.choice("host.dispersal"), p.real("host.distance")},
        parasitoid_{p.integer("parasitoid.initial"), p.choice("parasitoid.dispersal"),
                    p.real("parasitoid.distance")},
        search_radius_(std::sqrt(p.real("parasitoid.area") / std::numbers::pi)),
        competition_radius_(p.real("host.competition_radius")),
        growth_(p.choice("host.growth")),
        rate_(p.real(growth_ == "ricker" ? "host.r" : "host.R")),
        capacity_(p.real("host.K")),
        rounded_(p.choice("host.offspring") == "rounded"),
        parasitoid_brood_(p.integer("parasitoid.brood")),
        generations_(p.integer("generations")),
        engine_(seed) {}

  /// The last generation's hosts, parasitoids and unattacked hosts.
  std::array<double, 3> run() {
    Places hosts(host_.initial);
    Places parasitoids(parasitoid_.initial);
    for (Place& place : hosts) place = anywhere();
    for (Place& place : parasitoids) place = anywhere();
    for (std::int64_t t = 0; t < generations_; ++t) {
      const Cells searchers = cells_of(parasitoids, search_radius_);
      const Cells competitors = cells_of(hosts, competition_radius_);
      Places next_hosts;
      parasitoids.clear();
      for (const Place host : hosts) {
        if (searchers.count(host) > 0) {
          release(parasitoid_, host, parasitoid_brood_, parasitoids);
        } else {
          release(host_, host, brood(host, hosts, competitors), next_hosts);
        }
      }
      hosts = next_hosts;
    }
    const Cells searchers = cells_of(parasitoids, search_radius_);
    double unattacked = 0;
    for (const Place host : hosts) unattacked += searchers.count(host) == 0 ? 1 : 0;
    return {static_cast<double>(hosts.size()), static_cast<double>(parasitoids.size()), unattacked};
  }

 private:
  using Place = Cells::Place;
  using Places = std::vector<Place>;

  struct Species {
    std::int64_t initial;
    std::string kernel;
    double distance;
  };

  double uniform() { return std::uniform_real_distribution<>()(engine_); }
  Place anywhere() { return {side_ * uniform(), side_ * uniform()}; }
  Cells cells_of(const Places& places, double radius) const {
    return {places, radius, side_, boundary_ == "periodic"};
  }

  std::int64_t brood(Place host, const Places& hosts, const Cells& competitors) {
    const double radius = competition_radius_;
    const double density =
        radius > 0 ? (competitors.count(host) - 1) / (std::numbers::pi * radius * radius)
                   : static_cast<double>(hosts.size()) / (side_ * side_);
    const double crowding = density / capacity_;
    double mean = rate_;
    if (growth_ == "ricker") mean = std::exp(rate_ * (1 - crowding));
    if (growth_ == "beverton-holt") mean /= 1 + (rate_ - 1) * crowding;
    if (rounded_) return static_cast<int>(mean + uniform());
    return std::poisson_distribution<>(mean)(engine_);
  }

  void release(const Species& species, Place from, std::int64_t count, Places& young) {
    const auto& [initial, kernel, distance] = species;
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

  double side_;
  std::string boundary_;
  Species host_;
  Species parasitoid_;
  double search_radius_;
  double competition_radius_;
  std::string growth_;
  double rate_;
  double capacity_;
  bool rounded_;
  std::int64_t parasitoid_brood_;
  std::int64_t generations_;
  std::mt19937_64 engine_;
};

}  // namespace bracon::support
