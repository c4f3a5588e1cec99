// Tests each target against a vector of candidates at a time; see bands.hpp.
#include <algorithm>
#include <array>

#include "core/vector_targets.hpp"
#include "space/bands.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/neighbours_simd.cpp"
#include <hwy/foreach_target.h>

#include "random/math-inl.hpp"
#include "space/bands-inl.hpp"
#include "space/compress-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

// Runs are short, so wider vectors would test nothing more.
constexpr std::size_t run_width = 8;
using Candidates = hn::CappedTag<float, run_width>;

struct Sources {
  const Coordinate* x;
  const Coordinate* y;
  float squared_radius;

  HWY_INLINE hn::Vec<Candidates> squared_distances(std::size_t first, Point centre) const {
    const Candidates d;
    const hn::RebindToUnsigned<Candidates> du;
    const hn::RebindToSigned<Candidates> di;
    const auto dx =
        hn::ConvertTo(d, hn::BitCast(di, hn::Sub(hn::Set(du, centre.x), hn::LoadU(du, x + first))));
    const auto dy =
        hn::ConvertTo(d, hn::BitCast(di, hn::Sub(hn::Set(du, centre.y), hn::LoadU(du, y + first))));
    return hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy));
  }
};

struct Counter {
  Sources sources;

  /// For a run no longer than `run_width`.
  HWY_INLINE std::uint32_t short_run(std::size_t begin, std::uint32_t length, Point centre) const {
    const Candidates d;
    std::uint32_t within = 0;
    for (std::size_t i = 0; i < (hn::MaxLanes(d) == 1 ? length : run_width); i += hn::Lanes(d)) {
      const auto squared = sources.squared_distances(begin + i, centre);
      within |= mask_bits(d, hn::Le(squared, hn::Set(d, sources.squared_radius))) << i;
    }
    return static_cast<std::uint32_t>(hwy::PopCount(within & ((1U << length) - 1)));
  }

  HWY_INLINE std::uint32_t long_run(std::size_t begin, std::size_t end, Point centre) const {
    std::uint32_t count = 0;
    for (; begin + run_width < end; begin += run_width)
      count += short_run(begin, run_width, centre);
    return count + short_run(begin, static_cast<std::uint32_t>(end - begin), centre);
  }
};

struct Summer {
  Sources sources;
  bool gaussian;
  float decay;

  HWY_INLINE float short_run(std::size_t begin, std::uint32_t length, Point centre) const {
    return long_run(begin, begin + length, centre);
  }

  // Eight partial sums, added in one order, whatever the width of the vectors.
  HWY_INLINE float long_run(std::size_t begin, std::size_t end, Point centre) const {
    const Candidates d;
    alignas(32) std::array<float, run_width> sums{};
    for (std::size_t i = begin; i < end; i += hn::Lanes(d)) {
      const auto squared = sources.squared_distances(i, centre);
      const auto within = hn::And(hn::Le(squared, hn::Set(d, sources.squared_radius)),
                                  hn::FirstN(d, std::min(end - i, run_width)));
      const auto weight =
          exp2(d, hn::Mul(gaussian ? squared : hn::Sqrt(squared), hn::Set(d, -decay)));
      float* partial = &sums[hn::Lanes(d) == run_width ? 0 : (i - begin) % run_width];
      hn::Store(hn::Add(hn::Load(d, partial), hn::IfThenElseZero(within, weight)), d, partial);
    }
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) +
           ((sums[1] + sums[5]) + (sums[3] + sums[7]));
  }
};

// Where the table holds the two ends of each target's run, as in Bands::runs.
HWY_INLINE void locate(const BandGrid& grid, const Coordinate* x, const Coordinate* y,
                       std::size_t size, std::uint32_t* first, std::uint32_t* past) {
  const Words d;
  for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
    const auto across = load_folded(grid, x + i);
    const auto up = load_folded(grid, y + i);
    const auto left = hn::Sub(across, hn::Set(d, grid.reach_x));
    const auto right = hn::Add(across, hn::Set(d, grid.reach_x));
    const auto cells =
        hn::Mul(part(hn::Sub(up, hn::Set(d, grid.reach_y)), grid.rows), hn::Set(d, grid.stride()));
    const auto last = hn::IfThenElse(hn::Eq(hn::Min(left, right), left), part(right, grid.columns),
                                     hn::Set(d, grid.columns));
    hn::Store(hn::Add(cells, part(left, grid.columns)), d, first + i);
    hn::Store(hn::Add(hn::Add(cells, last), hn::Set(d, 1)), d, past + i);
  }
}

// Passes over a batch, each without unpredictable branches: find the cells, read their runs and
// drop the empty ones, test the short runs, and last the few that are long or cross the seam.
template <class Tally, class Result>
HWY_INLINE void search(const Bands& bands, kernels::Positions<const Coordinate> targets,
                       const Tally tally, Result* HWY_RESTRICT results) {
  constexpr std::size_t batch = 512;
  alignas(64) std::array<std::uint32_t, batch> begins;
  alignas(64) std::array<std::uint32_t, batch> lengths;
  alignas(64) std::array<std::uint32_t, batch + 16> short_runs;
  alignas(64) std::array<std::uint32_t, batch + 16> long_runs;
  const BandGrid grid = bands.grid;
  const std::uint32_t* starts = bands.starts.data();
  const Words d;
  for (std::size_t start = 0; start < targets.size; start += batch) {
    const std::size_t size = std::min(batch, targets.size - start);
    const Coordinate* x = targets.x + start;
    const Coordinate* y = targets.y + start;
    Result* out = results + start;
    locate(grid, x, y, size, begins.data(), lengths.data());
#pragma GCC unroll 4
    for (std::size_t i = 0; i < size; ++i) {
      begins[i] = starts[begins[i]];
      lengths[i] = starts[lengths[i]] - begins[i];
    }
    std::fill(lengths.begin() + size, lengths.begin() + hwy::RoundUpTo(size, 16), 0);

    std::size_t shorts = 0;
    std::size_t longs = 0;
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      const auto length = hn::Load(d, &lengths[i]);
      const auto first = hn::Set(d, static_cast<std::uint32_t>(i));
      const auto fits = hn::Eq(hn::Min(length, hn::Set(d, run_width)), length);
      const auto is_short = hn::AndNot(hn::Eq(length, hn::Zero(d)), fits);
      hn::StoreU(hn::Add(first, chosen_lanes(is_short)), d, &short_runs[shorts]);
      hn::StoreU(hn::Add(first, chosen_lanes(hn::Not(fits))), d, &long_runs[longs]);
      shorts += hn::CountTrue(d, is_short);
      longs += hn::Lanes(d) - hn::CountTrue(d, fits);
    }

    std::fill_n(out, size, 0);
#pragma GCC unroll 2
    for (std::size_t k = 0; k < shorts; ++k) {
      const std::size_t i = short_runs[k];
      out[i] = tally.short_run(begins[i], lengths[i], {x[i], y[i]});
    }
    for (std::size_t k = 0; k < longs; ++k) {
      const std::size_t i = long_runs[k];
      const Point centre{x[i], y[i]};
      if (const std::uint32_t end = begins[i] + lengths[i]; end != Bands::seam) {
        out[i] = tally.long_run(begins[i], end, centre);
      } else {
        const Bands::Runs runs = bands.runs(centre);
        out[i] = tally.long_run(runs.begin, runs.end, centre) +
                 tally.long_run(runs.second_begin, runs.second_end, centre);
      }
    }
  }
}

void count_neighbours(const Bands& bands, kernels::Positions<const Coordinate> targets,
                      std::uint32_t* counts) {
  search(bands, targets, Counter{{bands.x.data(), bands.y.data(), bands.squared_radius}}, counts);
}

void sum_neighbours(const Bands& bands, kernels::Positions<const Coordinate> targets, bool gaussian,
                    float decay, float* sums) {
  search(bands, targets,
         Summer{{bands.x.data(), bands.y.data(), bands.squared_radius}, gaussian, decay}, sums);
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(count_neighbours);
HWY_EXPORT(sum_neighbours);

void kernels::count_neighbours(const Bands& bands, Positions<const Coordinate> targets,
                               std::uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count_neighbours)(bands, targets, counts);
}

void kernels::sum_neighbours(const Bands& bands, Positions<const Coordinate> targets, bool gaussian,
                             float decay, float* sums) {
  HWY_DYNAMIC_DISPATCH(sum_neighbours)(bands, targets, gaussian, decay, sums);
}

}  // namespace bracon
#endif
