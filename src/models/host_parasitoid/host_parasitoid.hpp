#pragma once

#include <vector>

#include "bracon/model/model.hpp"
#include "bracon/space/dispersal.hpp"
#include "bracon/space/neighbours.hpp"
#include "core/pool.hpp"
#include "models/host_parasitoid/reproduction.hpp"
#include "space/tiled_population.hpp"

namespace bracon {

/// Hosts and parasitoids as points, in generations that do not overlap.
class HostParasitoid {
 public:
  static Description describe();
  static Arena arena(const Parameters& parameters);
  static double search_radius(const Parameters& parameters);

  HostParasitoid(const Parameters& parameters, const Stream& random);
  void step(const Stream& random);
  void observe(Observer& observer) const;
  bool settled() const { return hosts_.size() + parasitoids_.size() == 0; }
  void state(Archive& archive) { archive(tiling_, hosts_, parasitoids_, attacks_); }

 private:
  /// The attacks in one tile.
  struct Attacks {
    Counts of_host;
    std::vector<double> frequencies;
    void state(Archive& archive) { archive(of_host, frequencies); }
  };

  /// What a thread needs for one tile after another.
  struct Workspace {
    NeighbourSearch search;
    HostReproduction reproduction;
    Population escaped;
    Population attacked;
    Counts broods;
  };

  void for_each_tile(const std::function<void(std::size_t tile, Workspace&)>& work);
  void emerge(Population& parasitoids, Workspace& work) const;
  void search();

  Flight host_flight_;
  Flight parasitoid_flight_;
  std::uint32_t parasitoid_brood_;
  std::uint64_t population_limit_;

  Tiling tiling_;
  TiledPopulation hosts_;
  TiledPopulation parasitoids_;
  std::vector<Attacks> attacks_;
  Pool<Workspace> workspaces_;
};

}  // namespace bracon
