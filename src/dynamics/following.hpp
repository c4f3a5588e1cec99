// One pass along a path. attractor.cpp decides whether its end is the attractor.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "bracon/dynamics/attractor.hpp"

namespace bracon {

/// An oscillation that is neither chaotic nor known to repeat, and may still be growing or dying.
struct UnsettledSwing {
  std::array<double, 3> swings;  ///< its size at three times, of which the last is the end
  double span;                   ///< the time between them
  Attractor latest;              ///< what it is if it stays as it is
};

struct Followed {
  Attractor attractor;
  State last;  ///< of an oscillation: a state on it
  State mean;  ///< likewise: its average over time
  std::optional<UnsettledSwing> drift;
};

Followed follow_map(const System& system, const State& initial);
Followed follow_flow(const System& system, const State& initial);

/// Rest at an equilibrium, whatever its stability.
Attractor at_rest(const System& system, const State& state);

/// Notes one more value of a variable.
void add_value(Attractor& attractor, std::size_t variable, double value);
void add_state(Attractor& attractor, const State& state);

}  // namespace bracon
