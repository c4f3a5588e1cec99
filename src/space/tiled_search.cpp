#include "space/tiled_search.hpp"

#include <algorithm>
#include <vector>

namespace bracon {

TiledSearch::TiledSearch(const Arena& arena, double radius)
    : reach_(SourceIndex(arena, radius).reach()), workspaces_([=] {
        return Workspace{SourceIndex(arena, radius), Population(arena)};
      }) {}

template <class Result>
void TiledSearch::search(const Tiling& tiling, const Population& targets, const Population& sources,
                         const Query<Result>& query) {
  Result* results = query.results.data();
  if (tiling.size() == 1) {
    return workspaces_.use([&](Workspace& work) {
      work.index.build(sources, targets.size(), 1, false);
      query.ask(work.index.bands(), kernels::positions(targets, 0, targets.size()), results);
    });
  }

  targets_.group(targets, tiling, 0);
  sources_.group(sources, tiling, reach_);
  const Counts& strays = targets_.stray_indices();
  Buffer<Result> of_strays(strays.size());
  for_each_tile(tiling, [&](std::size_t tile) {
    workspaces_.use([&](Workspace& work) {
      index_tile(tiling, tile, sources, work);
      const std::span runs = targets_.runs(tile);
      for_each_block(runs.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
        query.kernel(work.index.bands(), kernels::positions(targets, runs[i].begin, runs[i].end),
                     results + runs[i].begin);
      });
      query.ask(work.index.bands(), targets_.strays(tile), &of_strays[targets_.first_stray(tile)]);
    });
  });
  // A run's strays were searched with it, in the wrong tile, as that is cheaper than skipping them.
  for_each_index(strays.size(), [&](std::size_t i) { results[strays[i]] = of_strays[i]; });
}

template void TiledSearch::search(const Tiling&, const Population&, const Population&,
                                  const Query<std::uint32_t>&);
template void TiledSearch::search(const Tiling&, const Population&, const Population&,
                                  const Query<float>&);

// A tile's own sources, and those of the tiles around it who are within reach.
void TiledSearch::index_tile(const Tiling& tiling, std::size_t tile, const Population& sources,
                             Workspace& work) const {
  Population& near = work.sources;
  const auto append = [&near](ConstPositions run) {
    const std::size_t first = near.size();
    near.resize(first + run.size);
    std::copy_n(run.x, run.size, near.x().data() + first);
    std::copy_n(run.y, run.size, near.y().data() + first);
    return kernels::positions(near, first, near.size());
  };

  near.clear();
  for (const TileGroups::Run& run : sources_.runs(tile)) {
    auto copy = append(kernels::positions(sources, run.begin, run.end));
    for (std::size_t k = run.strays.size(); k-- > 0;) {  // those from the end fill the gaps
      const std::size_t gap = run.strays[k] - run.begin;
      --copy.size;
      copy.x[gap] = copy.x[copy.size];
      copy.y[gap] = copy.y[copy.size];
    }
    near.resize(near.size() - run.strays.size());
  }
  append(sources_.strays(tile));
  for (const std::size_t other : tiling.neighbours(tile)) {
    const ConstPositions strays = sources_.strays(other);
    work.seen.clear();
    kernels::list_inside(strays, 0, tiling.square(tile, reach_), work.seen);
    const std::size_t first = near.size();
    near.resize(first + work.seen.size());
    const auto to = kernels::positions(near, first, near.size());
    for (std::size_t i = 0; i < to.size; ++i) {
      to.x[i] = strays.x[work.seen[i]];
      to.y[i] = strays.y[work.seen[i]];
    }
  }
  work.index.build(near, targets_.size(tile), tiling.per_side(), false);
}

// A tile that holds a large share of everyone gets the whole team, for the loops within it.
void TiledSearch::for_each_tile(const Tiling& tiling,
                                const std::function<void(std::size_t)>& work) const {
  std::vector<std::size_t> loads(tiling.size());
  std::size_t everyone = 0;
  for (std::size_t tile = 0; tile < tiling.size(); ++tile) {
    if (targets_.size(tile) > 0) loads[tile] = targets_.size(tile) + sources_.size(tile);
    everyone += loads[tile];
  }
  const std::size_t large = std::max<std::size_t>(80'000, everyone / (2 * ThreadTeam::size()));
  std::vector<std::size_t> shared;
  for (std::size_t tile = 0; tile < tiling.size(); ++tile) {
    if (loads[tile] > large) {
      work(tile);
    } else if (loads[tile] > 0) {
      shared.push_back(tile);
    }
  }
  for_each_block(shared.size(), 1, [&](std::size_t i, std::size_t /*end*/) { work(shared[i]); });
}

}  // namespace bracon
