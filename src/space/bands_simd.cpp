// Builds a slab of bands: a counting sort by cell, in the table of starts itself.
#include <algorithm>

#include "core/vector_targets.hpp"
#include "space/bands.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/bands_simd.cpp"
#include <hwy/foreach_target.h>

#include "space/bands-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

// The cell of each source, in the band that its row begins or in the band before.
void find_cells(const BandGrid grid, const Slab::Sources& sources, std::uint32_t* cells) {
  const Words d;
  const kernels::Positions<const Coordinate> positions = sources.positions;
  const bool upper = sources.upper;
  for (std::size_t i = 0; i < positions.size; i += hn::Lanes(d)) {
    auto band = part(load_folded(grid, positions.y + i), grid.rows);
    if (upper) band = hn::Min(hn::Sub(band, hn::Set(d, 1)), hn::Set(d, grid.rows - 1));
    const auto column = part(load_folded(grid, positions.x + i), grid.columns);
    hn::StoreU(hn::Add(hn::Mul(band, hn::Set(d, grid.stride())), column), d, cells + i);
  }
}

void add_up(std::uint32_t* at, const std::uint32_t* end) {
  std::uint32_t total = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::FixedTag<std::uint32_t, 4> d;
  auto carry = hn::Zero(d);
#pragma GCC unroll 4
  for (std::size_t vectors = (end - at) / 4; vectors > 0; --vectors, at += 4) {
    auto sums = hn::LoadU(d, at);
    sums = hn::Add(sums, hn::ShiftLeftLanes<1>(d, sums));
    sums = hn::Add(sums, hn::ShiftLeftLanes<2>(d, sums));
    sums = hn::Add(sums, carry);
    hn::StoreU(sums, d, at);
    carry = hn::Broadcast<3>(sums);
  }
  total = hn::GetLane(carry);
#endif
  for (; at < end; ++at) *at = total += *at;
}

void place(const Slab::Sources& sources, const std::uint32_t* HWY_RESTRICT cells,
           std::uint32_t* HWY_RESTRICT cursors, Bands& bands) {
  const kernels::Positions<const Coordinate> from = sources.positions;
  const std::uint32_t* identities = sources.identities;
  Coordinate* HWY_RESTRICT x = bands.x.data();
  Coordinate* HWY_RESTRICT y = bands.y.data();
  std::uint32_t* HWY_RESTRICT kept_identities = bands.identities.data();
#pragma GCC unroll 4
  for (std::size_t i = 0; i < from.size; ++i) {
    const std::uint32_t to = cursors[cells[i]]++;
    x[to] = from.x[i];
    y[to] = from.y[i];
    if (identities != nullptr) kept_identities[to] = identities[i];
  }
}

// Each cell is counted two places up. Added up, the place one up is its start and serves as its
// cursor, which leaves there the start of the next cell.
void build_slab(const Slab& slab, Bands& bands) {
  const BandGrid grid = bands.grid;
  std::uint32_t* table = bands.starts.data();
  std::uint32_t* begin = table + slab.first_band * grid.stride();
  std::uint32_t* end = table + slab.last_band * grid.stride();
  std::fill(begin, end, 0);
  *begin = slab.first_entry;

  std::size_t entries = 0;
  for (const Slab::Sources& sources : slab.sources) entries += sources.positions.size;
  Buffer<std::uint32_t> cells(entries);
  std::uint32_t* next = cells.data();
  for (const Slab::Sources& sources : slab.sources) {
    find_cells(grid, sources, next);
    next += sources.positions.size;
  }
#pragma GCC unroll 4
  for (const std::size_t cell : cells) ++table[cell + 2];
  add_up(begin, end);

  next = cells.data();
  for (const Slab::Sources& sources : slab.sources) {
    place(sources, next, table + 1, bands);
    next += sources.positions.size;
  }
  for (; begin < end; begin += grid.stride()) begin[grid.columns + 1] = Bands::seam;
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(build_slab);

void kernels::build_slab(const Slab& slab, Bands& bands) {
  HWY_DYNAMIC_DISPATCH(build_slab)(slab, bands);
}

}  // namespace bracon
#endif
