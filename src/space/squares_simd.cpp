// Finds who stands inside a square, or outside it.
#include <algorithm>
#include <array>

#include "core/vector_targets.hpp"
#include "space/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/squares_simd.cpp"
#include <hwy/foreach_target.h>

#include "space/compress-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

void list_by_square(kernels::Positions<const Coordinate> run, std::uint32_t first,
                    kernels::Square square, bool inside, Counts& listed) {
  const Words d;
  constexpr std::size_t batch = 1024;
  std::array<std::uint32_t, batch + 16> found;
  // A point is inside if its greater distance from the corner lies in [0, side). It is outside if
  // that, less the side, lies in [0, 2^32 - side).
  const auto least = hn::Set(d, inside ? 0 : square.side);
  const auto most = hn::Set(d, inside ? square.side - 1 : ~square.side);
  for (std::size_t start = 0; start < run.size; start += batch) {
    const std::size_t end = std::min(start + batch, run.size);
    auto index = hn::Set(d, static_cast<std::uint32_t>(first + start));
    std::size_t count = 0;
    for (std::size_t i = start; i < end; i += hn::Lanes(d)) {
      const auto across = hn::Sub(hn::LoadU(d, run.x + i), hn::Set(d, square.corner.x));
      const auto up = hn::Sub(hn::LoadU(d, run.y + i), hn::Set(d, square.corner.y));
      const auto excess = hn::Sub(hn::Max(across, up), least);
      count += list_lanes(hn::Eq(hn::Min(excess, most), excess), index, &found[count]);
      index = hn::Add(index, hn::Set(d, hn::Lanes(d)));
    }
    while (count > 0 && found[count - 1] >= first + end) --count;
    listed.append({found.data(), count});
  }
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(list_by_square);

void kernels::list_inside(Positions<const Coordinate> run, std::uint32_t first, Square square,
                          Counts& listed) {
  HWY_DYNAMIC_DISPATCH(list_by_square)(run, first, square, true, listed);
}

void kernels::list_outside(Positions<const Coordinate> run, std::uint32_t first, Square square,
                           Counts& listed) {
  HWY_DYNAMIC_DISPATCH(list_by_square)(run, first, square, false, listed);
}

}  // namespace bracon
#endif
