// Uniform places, each independent of the others.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/space/population.hpp"

namespace bracon {

/// In no order.
void scatter(Population& population, const Stream& random);

/// Sorted by place from the start, so only for individuals who cannot be told apart. Tile t draws
/// from `random[t]`. Returns the tiles' starts.
std::vector<std::uint32_t> scatter_by_tile(Population& population, const Stream& random);

}  // namespace bracon
