#pragma once

#include <optional>

#include "bracon/model/parameter.hpp"
#include "bracon/random/count_sampler.hpp"
#include "bracon/space/neighbours.hpp"
#include "space/tiled_population.hpp"

namespace bracon {

/// The mean number of a host's offspring, at a density of hosts.
struct HostGrowth {
  enum class Law { ricker, beverton_holt, geometric };

  explicit HostGrowth(const Parameters& parameters);
  double operator()(double density) const;

  Law law;
  double rate;      ///< r for Ricker's law, else R
  double capacity;  ///< K, a density
};

/// How many offspring the hosts that escaped attack have.
class HostReproduction {
 public:
  HostReproduction(const Parameters& parameters, const Arena& arena);

  /// How far hosts compete; 0 if only their density in the whole arena counts.
  static double competition_radius(const Parameters& parameters);

  /// For those who escaped in one tile. Attacked hosts compete too, so the density is that of all
  /// `hosts`. Halts the replicate if a single brood would dwarf the population limit.
  void draw_broods(TiledPopulation& hosts, std::size_t tile, const Population& escaped,
                   const Stream& random, Counts& broods);

 private:
  CountSampler sampler(double density) const;

  HostGrowth growth_;
  bool poisson_;
  double population_limit_;
  double competition_area_ = 0;
  std::optional<NeighbourSearch> competitors_;
};

}  // namespace bracon
