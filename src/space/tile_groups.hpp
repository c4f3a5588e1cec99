#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "bracon/space/population.hpp"
#include "space/tile_runs.hpp"

namespace bracon {

/// Says who of a population is in each tile, without moving it. If it is sorted by place, most
/// stand in long runs that belong to one tile. The others are strays, whose positions are copied.
/// Any order gives the right groups, and a mixed one only has more strays.
class TileGroups {
 public:
  struct Run {
    std::uint32_t begin, end;
    std::span<const std::uint32_t> strays;  ///< those of the run who are not the tile's, rising
  };

  /// Those within `margin` steps of their tile's edge count as strays too, so that the strays
  /// include everyone who can be seen from another tile.
  void group(const Population& population, const Tiling& tiling, std::int64_t margin);

  std::span<const Run> runs(std::size_t tile) const { return runs_[tile]; }
  /// The strays that stand in a tile.
  ConstPositions strays(std::size_t tile) const {
    const std::size_t first = first_stray_[tile];
    return {x_.data() + first, y_.data() + first, first_stray_[tile + 1] - first};
  }
  /// How many stand in a tile, as strays or in runs.
  std::size_t size(std::size_t tile) const;

  /// The indices of all strays in the population, tile by tile, and where a tile's start in them.
  const Counts& stray_indices() const { return indices_; }
  std::size_t first_stray(std::size_t tile) const { return first_stray_[tile]; }

 private:
  /// What one thread finds in a stretch of the population.
  struct alignas(64) Stretch {
    std::vector<TileRun> runs;
    std::vector<std::size_t> first_strays;  ///< of each run, and last their number
    Counts strays;
    Buffer<Point> places;  ///< of the strays
  };

  void sort_strays(const Tiling& tiling);

  std::vector<Stretch> stretches_;
  std::vector<std::vector<Run>> runs_;
  std::vector<std::uint32_t> first_stray_;  ///< of each tile, and last their number
  Counts indices_;
  Buffer<Coordinate> x_;
  Buffer<Coordinate> y_;
};

}  // namespace bracon
