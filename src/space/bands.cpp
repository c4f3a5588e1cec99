#include "space/bands.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bracon/core/parallel.hpp"
#include "space/counting_sort.hpp"

namespace bracon {
namespace {

// A prime fold keeps the points of a regular planting from landing on each other.
std::uint32_t prime_from(std::uint32_t least) {
  for (std::uint32_t n = least;; ++n) {
    bool prime = true;
    for (std::uint32_t divisor = 2; prime && divisor * divisor <= n; ++divisor) {
      prime = n % divisor != 0;
    }
    if (prime) return n;
  }
}

}  // namespace

BandGrid BandGrid::choose(double radius, std::uint32_t least_fold, std::size_t sources,
                          std::size_t targets) {
  constexpr double torus = 0x1p32;
  constexpr double max_parts = 0x1p15;
  const double cells = std::min(1.75 * sources + 0.25 * targets + 16, 0x1p29);
  const double reach = kernels::whole_reach(radius);

  BandGrid grid;
  grid.fold = least_fold;
  const double diameters = torus / (2 * reach * grid.fold);
  if (diameters * diameters > 2 * cells) {
    grid.fold *= prime_from(static_cast<std::uint32_t>(std::ceil(diameters / std::sqrt(cells))));
  }
  const double folded_reach = reach * grid.fold;
  if (4 * folded_reach > torus) return grid;

  // `part` sees the upper 16 bits alone, so a row's height is a whole number of such units.
  const double rows =
      std::min(std::floor(0x1p16 / std::ceil(2 * folded_reach / 0x1p16)), max_parts);
  // Whole columns to a diameter give every run the same span, with none to spare.
  const double per_diameter = std::clamp(std::round(cells / (rows * rows)), 1.0,
                                         std::min(4.0, std::floor(max_parts / rows)));
  grid.rows = static_cast<std::uint32_t>(rows);
  grid.columns = static_cast<std::uint32_t>(rows * per_diameter);
  grid.span = static_cast<std::uint32_t>(per_diameter) + 1;
  grid.reach = static_cast<std::uint32_t>(folded_reach);
  return grid;
}

SourceIndex::SourceIndex(const Arena& arena, double radius)
    : radius_(std::min(radius / arena.resolution(), 0x1p32)) {
  bands_.squared_radius = static_cast<float>(radius_ * radius_);
}

std::vector<std::uint32_t> SourceIndex::sort_into_rows(const Population& sources,
                                                       const BandGrid& grid) {
  x_.resize(sources.size());
  y_.resize(sources.size());
  const Coordinate* x = sources.x().data();
  const Coordinate* y = sources.y().data();
  return counting_sort(
      sources.size(), grid.rows,
      [y, grid](std::size_t i) { return BandGrid::part(y[i] * grid.fold, grid.rows); },
      [x, y, to_x = x_.data(), to_y = y_.data(),
       identities = identities_.empty() ? nullptr : identities_.data()](std::size_t from,
                                                                        std::size_t to) {
        to_x[to] = x[from];
        to_y[to] = y[from];
        if (identities != nullptr) identities[to] = static_cast<std::uint32_t>(from);
      });
}

void SourceIndex::build(const Population& sources, std::size_t targets, std::uint32_t parts,
                        bool keep_identities) {
  Bands& bands = bands_;
  const std::uint32_t least_fold = parts * (sources.arena().has_walls() ? 2 : 1);
  bands.grid = BandGrid::choose(radius_, least_fold, sources.size(), targets);
  const std::size_t rows = bands.grid.rows;
  const std::size_t entries = sources.size() * (rows > 1 ? 2 : 1);
  bands.starts.resize(rows * bands.grid.stride());
  bands.x.resize(entries);
  bands.y.resize(entries);
  bands.identities.resize(keep_identities ? entries : 0);
  identities_.resize(keep_identities ? sources.size() : 0);
  const auto identities_from = [&](std::size_t first) {
    return keep_identities ? &identities_[first] : nullptr;
  };

  constexpr std::size_t cached_words = 32768;
  const std::size_t words = bands.starts.size() + 3 * entries;
  if (rows == 1 || words <= 3 * cached_words) {
    std::iota(identities_.begin(), identities_.end(), 0);
    const Slab::Sources all{kernels::positions(sources, 0, sources.size()), identities_from(0)};
    return kernels::build_slab(rows == 1 ? Slab{0, 1, 0, all} : Slab{0, rows, 0, {}, all}, bands);
  }

  const std::vector<std::uint32_t> starts = sort_into_rows(sources, bands.grid);
  const auto in_rows = [&](std::size_t first, std::size_t last) {
    const std::size_t begin = starts[first];
    return Slab::Sources{{&x_[begin], &y_[begin], starts[last] - begin}, identities_from(begin)};
  };
  for_each_block(rows, rows * cached_words / words + 1, [&](std::size_t first, std::size_t last) {
    kernels::build_slab(
        {first, last, starts[first] + starts[first + 1] - starts[1], in_rows(first, first + 1),
         in_rows(first + 1, last), in_rows(last % rows, last % rows + 1)},
        bands);
  });
}

}  // namespace bracon
