#include "bracon/space/neighbours.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "space/bands.hpp"

namespace bracon {

double Weight::operator()(double distance) const {
  const double scaled = distance / scale;
  if (shape == Shape::gaussian) return std::exp(-scaled * scaled / 2);
  return shape == Shape::exponential ? std::exp(-scaled) : 1;
}

struct NeighbourSearch::Index {
  Arena arena;
  double radius;  ///< in coordinate steps
  std::uint32_t parts = 1;
  BandBuilder builder;
  Bands bands;

  void check(const Population& population) const {
    if (population.arena().resolution() != arena.resolution() ||
        population.arena().has_walls() != arena.has_walls()) {
      throw std::logic_error("the population lives in another arena than the neighbour search");
    }
  }
};

NeighbourSearch::NeighbourSearch(const Arena& arena, double radius) {
  if (!(radius >= arena.least_length())) {
    throw InputError(fmt::format(
        "a radius of {:g} is too small for an arena of side {:g}; it must be at least {:.3g}",
        radius, arena.side(), arena.least_length()));
  }
  const double steps = std::min(radius / arena.resolution(), 0x1p32);
  index_ = std::make_unique<Index>(Index{arena, steps});
  index_->bands.squared_radius = static_cast<float>(steps * steps);
  index(Population(arena), 0);
}

NeighbourSearch::~NeighbourSearch() = default;
NeighbourSearch::NeighbourSearch(NeighbourSearch&&) noexcept = default;
NeighbourSearch& NeighbourSearch::operator=(NeighbourSearch&&) noexcept = default;

void NeighbourSearch::index(const Population& sources, std::size_t targets, Keep keep) {
  index_->check(sources);
  Bands& bands = index_->bands;
  const std::uint32_t least_fold = index_->parts * (index_->arena.has_walls() ? 2 : 1);
  bands.grid = BandGrid::choose(index_->radius, least_fold, sources.size(), targets);
  index_->builder.build(sources, keep == Keep::identities, bands);
}

void NeighbourSearch::expect_part(std::uint32_t parts) {
  index_->parts = std::clamp<std::uint32_t>(parts, 1, 1 << 16);
}

void NeighbourSearch::count(const Population& targets, Counts& counts) const {
  index_->check(targets);
  counts.resize(targets.size());
  for_each_block(targets.size(), default_block, [&](std::size_t begin, std::size_t end) {
    kernels::count_neighbours(index_->bands, kernels::positions(targets, begin, end),
                              &counts[begin]);
  });
}

void NeighbourSearch::sum(const Population& targets, const Weight& weight,
                          Buffer<float>& sums) const {
  index_->check(targets);
  sums.resize(targets.size());
  if (weight.shape == Weight::Shape::flat) {
    Counts counts;
    count(targets, counts);
    std::copy(counts.begin(), counts.end(), sums.begin());
    return;
  }
  if (!(weight.scale > 0)) throw std::domain_error("a weight's scale must be above 0");
  const bool gaussian = weight.shape == Weight::Shape::gaussian;
  const double per_step = index_->arena.resolution() / weight.scale;
  const double decay = std::numbers::log2e * (gaussian ? per_step * per_step / 2 : per_step);
  for_each_block(targets.size(), default_block, [&](std::size_t begin, std::size_t end) {
    kernels::sum_neighbours(index_->bands, kernels::positions(targets, begin, end), gaussian,
                            static_cast<float>(std::min(decay, 1e3)), &sums[begin]);
  });
}

void NeighbourSearch::find(Point centre, std::vector<Neighbour>& found) const {
  const Bands& bands = index_->bands;
  if (bands.identities.size() != bands.x.size()) {
    throw std::logic_error("NeighbourSearch::find needs an index with Keep::identities");
  }
  found.clear();
  const auto scan = [&](std::uint32_t begin, std::uint32_t end) {
    for (std::uint32_t i = begin; i < end; ++i) {
      // The test of the vector loops, to the bit.
      const auto dx = static_cast<float>(static_cast<std::int32_t>(bands.x[i] - centre.x));
      const auto dy = static_cast<float>(static_cast<std::int32_t>(bands.y[i] - centre.y));
      if (dx * dx + dy * dy > bands.squared_radius) continue;
      found.push_back(
          {bands.identities[i], index_->arena.distance(centre, {bands.x[i], bands.y[i]})});
    }
  };
  const Bands::Runs runs = bands.runs(centre);
  scan(runs.begin, runs.end);
  scan(runs.second_begin, runs.second_end);
  std::sort(found.begin(), found.end(),
            [](const Neighbour& a, const Neighbour& b) { return a.index < b.index; });
}

}  // namespace bracon
