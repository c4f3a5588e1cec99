#pragma once

#include <string_view>

#include "bracon/random/stream.hpp"
#include "bracon/space/population.hpp"

namespace bracon {

/// Straight runs at one speed, each ended by a turn to a uniform direction. Over many runs it
/// spreads like Brownian movement with a diffusion of speed^2 / (2 turn_rate).
struct RunAndTumble {
  double speed = 0;
  double turn_rate = 0;  ///< turns per unit of time; 0 for one endless run
};

/// The attribute that holds directions, each coded in a std::uint32_t. A random word is a uniform
/// direction.
inline constexpr std::string_view heading_attribute = "heading";

/// Gives everyone a uniform heading.
void head_anywhere(Population& population, const Stream& random);

/// Moves everyone for `time`, through every turn and every reflection that falls within it, so the
/// result has the same law however the time is divided. The arena must not be absorbing.
void run_and_tumble(Population& population, const RunAndTumble& gait, double time,
                    const Stream& random);

}  // namespace bracon
