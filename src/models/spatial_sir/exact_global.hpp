#pragma once

#include <cstdint>
#include <vector>

#include "bracon/model/model.hpp"
#include "models/spatial_sir/settings.hpp"
#include "models/spatial_sir/tally.hpp"

namespace bracon::sir {

/// Event by event under the global kernel, by Gillespie's direct method. Places affect nothing, so
/// individuals move only for snapshots, once in each interval.
class ExactGlobal {
 public:
  ExactGlobal(const Parameters& parameters, const Stream& random);

  bool step(const Stream& random, const Interval& interval);
  void observe(Observer& observer) const;
  void state(Archive& archive);
  bool settled() const { return tally_.over(settings_); }

 private:
  struct Rates {
    double infection;
    double removal;
    double waning;
    double total() const { return infection + removal + waning; }
  };

  Rates rates() const;
  void schedule_next(double now);
  void happen();
  /// Moves the individual at `place` in one list to the end of another.
  void pass(Counts& from, std::size_t place, Counts& to, Health health);

  Settings settings_;
  InitialPopulation people_;  ///< their places and health are kept up to date
  Tally tally_;
  Engine engine_;
  Counts susceptible_;
  Counts infectious_;
  Counts removed_;
  std::vector<Case> cases_;  ///< in the order of `infectious_`
  double next_time_ = never;
};

}  // namespace bracon::sir
