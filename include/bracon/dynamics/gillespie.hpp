#pragma once

#include <cstdint>
#include <vector>

#include "bracon/core/archive.hpp"
#include "bracon/dynamics/system.hpp"
#include "bracon/random/stream.hpp"

namespace bracon {

/// Transitions as random events among whole individuals, by the direct method (Gillespie 1977).
/// A variable x stands for x * `size` individuals, and an event happens at `size` times its rate,
/// so the path approaches the differential equations as the size grows (Kurtz 1970).
class Gillespie {
 public:
  enum class Progress { arrived, paused, over_limit, diverged };

  /// Rounds `initial` to whole individuals. `limit` bounds their total.
  Gillespie(std::vector<Transition> transitions, const State& initial, double size, double limit,
            const Stream& random);

  /// Goes on to `until`, through `events` at most. The path does not depend on where it stops.
  Progress advance(double until, std::uint64_t events);

  /// In the units of the equations: individuals over the size.
  const State& now() const { return densities_; }
  /// Whether nothing can happen any more.
  bool absorbed() const { return cumulative_.back() == 0; }

  void state(Archive& archive) { archive(counts_, densities_, cumulative_, next_event_, engine_); }

 private:
  void schedule();

  std::vector<Transition> transitions_;
  double size_;
  double limit_;
  State counts_;
  State densities_;
  std::vector<double> cumulative_;  ///< running sums of the rates
  double next_event_ = 0;
  Engine engine_;
};

}  // namespace bracon
