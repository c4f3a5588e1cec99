// Builds the bands of a neighbour index: a counting sort by column that stays in cache.
#include <algorithm>

#include "core/vector_targets.hpp"
#include "space/bands.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/bands_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// One row of sources, with the column of each and the number of sources left of each column.
struct Row {
  std::uint32_t begin = 0;
  Buffer<std::uint32_t> columns;
  Buffer<std::uint32_t> before;
};

void add_up(Buffer<std::uint32_t>& values) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 1; i < values.size(); ++i) values[i] += values[i - 1];
#else
  const hn::FixedTag<std::uint32_t, 4> d;
  auto carry = hn::Zero(d);
  for (std::uint32_t *at = values.begin(), *end = values.end(); at < end; at += 4) {
    auto sums = hn::LoadU(d, at);
    sums = hn::Add(sums, hn::ShiftLeftLanes<1>(d, sums));
    sums = hn::Add(sums, hn::ShiftLeftLanes<2>(d, sums));
    hn::StoreU(hn::Add(sums, carry), d, at);
    carry = hn::Add(carry, hn::Broadcast<3>(sums));
  }
#endif
}

void read_row(const SourceRows& rows, std::size_t index, BandGrid grid, Row& row) {
  row.begin = rows.starts[index];
  const std::size_t size = rows.starts[index + 1] - row.begin;
  row.columns.resize(size);
  row.before.assign(grid.columns + 1, 0);
  const Point* HWY_RESTRICT points = rows.points.data() + row.begin;
  std::uint32_t* HWY_RESTRICT columns = row.columns.data();
  std::uint32_t* HWY_RESTRICT counts = row.before.data() + 1;
  for (std::size_t i = 0; i < size; ++i) {
    columns[i] = BandGrid::part(points[i].x * grid.fold, grid.columns);
    ++counts[columns[i]];
  }
  add_up(row.before);
}

void place_row(const SourceRows& rows, const Row& row, std::uint32_t* HWY_RESTRICT cursors,
               Bands& bands) {
  const Point* HWY_RESTRICT points = rows.points.data() + row.begin;
  const std::uint32_t* HWY_RESTRICT columns = row.columns.data();
  Coordinate* HWY_RESTRICT x = bands.x.data();
  Coordinate* HWY_RESTRICT y = bands.y.data();
  const bool identities = !bands.identities.empty();
  for (std::size_t i = 0, size = row.columns.size(); i < size; ++i) {
    const std::uint32_t place = cursors[columns[i]]++;
    x[place] = points[i].x;
    y[place] = points[i].y;
    if (identities) bands.identities[place] = rows.identities[row.begin + i];
  }
}

void build_bands(const SourceRows& rows, std::size_t first, std::size_t last, Bands& bands) {
  const BandGrid grid = bands.grid;
  Row lower;
  Row upper;
  read_row(rows, first, grid, upper);
  for (std::size_t band = first; band < last; ++band) {
    std::swap(lower, upper);
    std::uint32_t offset = 0;
    if (grid.rows > 1) {
      read_row(rows, band + 1 < grid.rows ? band + 1 : 0, grid, upper);
      offset = rows.starts[band] + rows.starts[band + 1] - rows.starts[1];
    } else {
      upper.before.assign(grid.columns + 1, 0);
    }
    // Each cell's start is written one place up and used as its cursor, which leaves it the start
    // of the next cell.
    std::uint32_t* HWY_RESTRICT cells = &bands.starts[band * grid.stride()];
    const std::uint32_t* HWY_RESTRICT before_lower = lower.before.data();
    const std::uint32_t* HWY_RESTRICT before_upper = upper.before.data();
    cells[0] = offset;
    for (std::size_t c = 0; c < grid.columns; ++c) {
      cells[c + 1] = offset + before_lower[c] + before_upper[c];
    }
    place_row(rows, lower, cells + 1, bands);
    place_row(rows, upper, cells + 1, bands);
    cells[grid.columns + 1] = Bands::seam;
  }
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(build_bands);

void kernels::build_bands(const SourceRows& rows, std::size_t first, std::size_t last,
                          Bands& bands) {
  HWY_DYNAMIC_DISPATCH(build_bands)(rows, first, last, bands);
}

}  // namespace bracon
#endif
