// The runs of a population that belong to one tile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/core/parallel.hpp"
#include "space/tiling.hpp"

namespace bracon {

/// Individuals that one thread looks through at a time, in cache.
inline constexpr std::size_t stretch_size = 4 * default_block;

/// Consecutive individuals, most or all of whom stand in one tile. The others are its strays.
struct TileRun {
  static constexpr std::size_t mixed = SIZE_MAX;  ///< for a run of strays alone

  std::size_t tile;
  std::uint32_t begin, end;
};

/// Cuts [begin, end) into runs by the population's `tile_starts`, whose tiles must be no coarser.
/// They have no strays.
std::vector<TileRun> known_runs(const Population& population, std::uint32_t begin,
                                std::uint32_t end, const Tiling& tiling);

/// The same in any order, judged from a sample.
std::vector<TileRun> likely_runs(ConstPositions all, std::uint32_t begin, std::uint32_t end,
                                 const Tiling& tiling);

/// Appends, rising, the indices of a run's strays and of those within `margin` of the tile's edge.
void list_strays(ConstPositions all, const TileRun& run, const Tiling& tiling, std::int64_t margin,
                 Counts& strays);

}  // namespace bracon
