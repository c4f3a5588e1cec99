#include <algorithm>

#include "core/vector_targets.hpp"
#include "space/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/birth_simd.cpp"
#include <hwy/foreach_target.h>

#include "space/compress-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

using kernels::Positions;

// The compiler vectorises these three for each instruction set.
std::uint64_t sum(std::span<const std::uint32_t> counts) {
  std::uint64_t result = 0;
  for (const std::uint32_t count : counts) result += count;
  return result;
}

std::uint32_t greatest(std::span<const std::uint32_t> counts) {
  std::uint32_t result = 0;
  for (const std::uint32_t count : counts) result = std::max(result, count);
  return result;
}

std::size_t count_above(std::span<const std::uint32_t> counts, std::uint32_t bound) {
  std::uint32_t result = 0;
  for (const std::uint32_t count : counts) result += count > bound ? 1 : 0;
  return result;
}

// A whole vector of copies is written for every parent, and the next parent's overwrite those that
// were not born: the usual brood costs no branch.
void repeat(Positions<const Coordinate> parents, const std::uint32_t* broods,
            Positions<Coordinate> young) {
  const hn::CappedTag<std::uint32_t, 8> d;
  const std::size_t lanes = hn::Lanes(d);
  std::size_t born = 0;
  for (std::size_t i = 0; i < parents.size; ++i) {
    const std::size_t brood = broods[i];
    if (HWY_LIKELY(brood <= lanes && born + lanes <= young.size)) {
      hn::StoreU(hn::Set(d, parents.x[i]), d, young.x + born);
      hn::StoreU(hn::Set(d, parents.y[i]), d, young.y + born);
    } else {
      std::fill_n(young.x + born, brood, parents.x[i]);
      std::fill_n(young.y + born, brood, parents.y[i]);
    }
    born += brood;
  }
}

// Appends the chosen lanes. Past the end of the run lies another thread's, so the last vectors
// write only the lanes that count.
HWY_INLINE void append(hn::Vec<Words> x, hn::Vec<Words> y, hn::Mask<Words> chosen,
                       Positions<Coordinate>& run) {
  const Words d;
  const std::size_t count = hn::CountTrue(d, chosen);
  if (HWY_LIKELY(run.size >= hn::Lanes(d))) {
    hn::StoreU(compress(x, chosen), d, run.x);
    hn::StoreU(compress(y, chosen), d, run.y);
  } else if (count > 0) {
    HWY_ALIGN Coordinate lanes[2][hn::MaxLanes(d)];
    hn::Store(compress(x, chosen), d, lanes[0]);
    hn::Store(compress(y, chosen), d, lanes[1]);
    std::copy_n(lanes[0], count, run.x);
    std::copy_n(lanes[1], count, run.y);
  }
  run = {run.x + count, run.y + count, run.size - count};
}

void split(Positions<const Coordinate> block, const std::uint32_t* counts,
           Positions<Coordinate> zero, Positions<Coordinate> others) {
  const Words d;
  for (std::size_t i = 0; i < block.size; i += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, block.x + i);
    const auto y = hn::LoadU(d, block.y + i);
    const auto present = hn::FirstN(d, std::min(block.size - i, hn::Lanes(d)));
    const auto is_zero = hn::Eq(hn::LoadU(d, counts + i), hn::Zero(d));
    append(x, y, hn::And(is_zero, present), zero);
    append(x, y, hn::AndNot(is_zero, present), others);
  }
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(sum);
HWY_EXPORT(greatest);
HWY_EXPORT(count_above);
HWY_EXPORT(repeat);
HWY_EXPORT(split);

std::uint64_t kernels::sum(std::span<const std::uint32_t> counts) {
  return HWY_DYNAMIC_DISPATCH(sum)(counts);
}

std::uint32_t kernels::greatest(std::span<const std::uint32_t> counts) {
  return HWY_DYNAMIC_DISPATCH(greatest)(counts);
}

std::size_t kernels::count_above(std::span<const std::uint32_t> counts, std::uint32_t bound) {
  return HWY_DYNAMIC_DISPATCH(count_above)(counts, bound);
}

void kernels::repeat(Positions<const Coordinate> parents, const std::uint32_t* broods,
                     Positions<Coordinate> young) {
  HWY_DYNAMIC_DISPATCH(repeat)(parents, broods, young);
}

void kernels::split(Positions<const Coordinate> block, const std::uint32_t* counts,
                    Positions<Coordinate> zero, Positions<Coordinate> others) {
  HWY_DYNAMIC_DISPATCH(split)(block, counts, zero, others);
}

}  // namespace bracon
#endif
