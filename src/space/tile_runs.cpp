#include "space/tile_runs.hpp"

#include <algorithm>
#include <numeric>

namespace bracon {
namespace {

void extend_runs(std::vector<TileRun>& runs, const TileRun& next) {
  if (!runs.empty() && runs.back().tile == next.tile) {
    runs.back().end = next.end;
  } else if (next.begin < next.end) {
    runs.push_back(next);
  }
}

}  // namespace

std::vector<TileRun> known_runs(const Population& population, std::uint32_t begin,
                                std::uint32_t end, const Tiling& tiling) {
  const Tiling own = Tiling::as_sorted(population);
  const std::span starts = population.tile_starts();
  std::vector<TileRun> runs;
  std::size_t tile = std::upper_bound(starts.begin(), starts.end(), begin) - starts.begin() - 1;
  for (; starts[tile] < end; ++tile) {
    extend_runs(runs, {tiling.holder(own, tile), std::max(starts[tile], begin),
                       std::min(starts[tile + 1], end)});
  }
  return runs;
}

std::vector<TileRun> likely_runs(ConstPositions all, std::uint32_t begin, std::uint32_t end,
                                 const Tiling& tiling) {
  constexpr std::uint32_t step = 128;
  std::vector<TileRun> runs;
  for (std::uint32_t from = begin; from < end; from += step) {
    const auto sample = [&](std::uint32_t sixth) {
      const std::uint32_t i = std::min(from + sixth * step / 6, end - 1);
      return tiling.tile_of({all.x[i], all.y[i]});
    };
    // The tile of two in three, or else that of the run so far if one is in it.
    const std::size_t so_far = runs.empty() ? TileRun::mixed : runs.back().tile;
    std::size_t tile = sample(3);
    if (tile != so_far) {
      const std::size_t first = sample(1);
      const std::size_t last = sample(5);
      if (tile != first && tile != last) {
        tile = first == last ? first : first == so_far || last == so_far ? so_far : TileRun::mixed;
      }
    }
    extend_runs(runs, {tile, from, std::min(from + step, end)});
  }
  return runs;
}

void list_strays(ConstPositions all, const TileRun& run, const Tiling& tiling, std::int64_t margin,
                 Counts& strays) {
  const std::size_t size = run.end - run.begin;
  if (run.tile != TileRun::mixed) {
    return kernels::list_outside({all.x + run.begin, all.y + run.begin, size}, run.begin,
                                 tiling.square(run.tile, -margin), strays);
  }
  strays.resize(strays.size() + size);
  std::iota(strays.end() - size, strays.end(), run.begin);
}

}  // namespace bracon
