// Independent trials, each of which succeeds with probability 1 - exp(-hazard).
//
// The hazards are laid end to end, and an exponential distance is drawn from each success to the
// next. That takes one random number for each success and none for a failure.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "bracon/random/stream.hpp"
#include "bracon/space/population.hpp"

namespace bracon::sir {

/// Replaces `struck` by the successes, in rising order, among `count` trials of equal hazard.
void strike_evenly(std::size_t count, double hazard, const Stream& random, Counts& struck);

/// The same where trial i has the hazard `per_unit * exposure[i]`. Runs on the team's threads.
void strike_exposed(std::span<const std::uint32_t> exposure, double per_unit, const Stream& random,
                    Counts& struck);
void strike_exposed(std::span<const float> exposure, double per_unit, const Stream& random,
                    Counts& struck);

}  // namespace bracon::sir
