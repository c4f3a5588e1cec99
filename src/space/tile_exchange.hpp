// A flight that keeps a population sorted by tile, by moving only those who must change places.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/space/dispersal.hpp"

namespace bracon {

/// Whether the population has several tiles, and such flights take few out of theirs.
bool mostly_stay_in_tile(const Population& population, const Flight& flight);

/// Gives the places that `disperse` gives, sorted by tile, and returns the tiles' starts. It is for
/// individuals without attributes, and quick if they were nearly sorted before.
std::vector<std::uint32_t> fly_between_tiles(Population& population, const Flight& flight,
                                             const Stream& random);

}  // namespace bracon
