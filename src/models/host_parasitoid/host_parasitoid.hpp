#pragma once

#include "bracon/model/model.hpp"
#include "bracon/space/dispersal.hpp"
#include "bracon/space/neighbours.hpp"
#include "bracon/space/population.hpp"
#include "models/host_parasitoid/reproduction.hpp"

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
  bool settled() const { return hosts_.empty() && parasitoids_.empty(); }
  void state(Archive& archive) { archive(hosts_, parasitoids_, attacks_); }

 private:
  void search();
  void emerge();
  void check_limit(double population) const;

  HostReproduction reproduction_;
  Flight host_flight_;
  Flight parasitoid_flight_;
  std::uint32_t parasitoid_brood_;
  double population_limit_;

  Population hosts_;
  Population parasitoids_;
  Counts attacks_;  ///< of each host

  // Working memory, reused from step to step.
  NeighbourSearch neighbours_;
  Population escaped_;
  Population attacked_;
  Counts broods_;
};

}  // namespace bracon
