#include "space/tile_groups.hpp"

#include <algorithm>

#include "bracon/core/parallel.hpp"
#include "space/counting_sort.hpp"

namespace bracon {

void TileGroups::group(const Population& population, const Tiling& tiling, std::int64_t margin) {
  const ConstPositions all = kernels::positions(population, 0, population.size());
  const bool sorted =
      !population.tile_starts().empty() && Tiling::as_sorted(population).bits() >= tiling.bits();
  stretches_.resize((all.size + stretch_size - 1) / stretch_size);
  for_each_block(all.size, stretch_size, [&](std::size_t begin, std::size_t end) {
    Stretch& stretch = stretches_[begin / stretch_size];
    stretch.runs = sorted && margin == 0 ? known_runs(population, begin, end, tiling)
                                         : likely_runs(all, begin, end, tiling);
    stretch.strays.clear();
    stretch.first_strays.assign(1, 0);
    for (const TileRun& run : stretch.runs) {
      if (!sorted || margin > 0) list_strays(all, run, tiling, margin, stretch.strays);
      stretch.first_strays.push_back(stretch.strays.size());
    }
    stretch.places.resize(stretch.strays.size());
    std::transform(stretch.strays.begin(), stretch.strays.end(), stretch.places.begin(),
                   [all](std::uint32_t i) {
                     return Point{all.x[i], all.y[i]};
                   });
  });

  runs_.resize(tiling.size());
  for (std::vector<Run>& runs : runs_) runs.clear();
  for (const Stretch& stretch : stretches_) {
    const std::uint32_t* strays = stretch.strays.data();
    for (std::size_t i = 0; i < stretch.runs.size(); ++i) {
      const TileRun& run = stretch.runs[i];
      if (run.tile == TileRun::mixed) continue;
      runs_[run.tile].push_back(
          {run.begin,
           run.end,
           {strays + stretch.first_strays[i], strays + stretch.first_strays[i + 1]}});
    }
  }
  sort_strays(tiling);
}

void TileGroups::sort_strays(const Tiling& tiling) {
  std::size_t size = 0;
  for (const Stretch& stretch : stretches_) size += stretch.strays.size();
  indices_.resize(size);
  x_.resize(size);
  y_.resize(size);
  const auto each_stray = [&](std::size_t begin, std::size_t end, auto visit) {
    const Tiling tiles = tiling;
    for (std::size_t s = begin; s < end; ++s) {
      const std::uint32_t* index = stretches_[s].strays.data();
      for (const Point place : stretches_[s].places) visit(*index++, place, tiles.tile_of(place));
    }
  };
  first_stray_ = counting_sort_parts(
      stretches_.size(), size, tiling.size(),
      [&](std::size_t begin, std::size_t end, std::uint32_t* counts) {
        each_stray(begin, end,
                   [counts](std::uint32_t, Point, std::size_t tile) { ++counts[tile]; });
      },
      [&](std::size_t begin, std::size_t end, std::uint32_t* cursors) {
        each_stray(begin, end,
                   [cursors, indices = indices_.data(), x = x_.data(), y = y_.data()](
                       std::uint32_t index, Point place, std::size_t tile) {
                     const std::uint32_t to = cursors[tile]++;
                     indices[to] = index;
                     x[to] = place.x;
                     y[to] = place.y;
                   });
      });
}

std::size_t TileGroups::size(std::size_t tile) const {
  std::size_t members = strays(tile).size;
  for (const Run& run : runs_[tile]) members += run.end - run.begin - run.strays.size();
  return members;
}

}  // namespace bracon
