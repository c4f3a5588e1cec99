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

// The compiler vectorises these two for each instruction set.
std::uint64_t sum(std::span<const std::uint32_t> counts) {
  std::uint64_t result = 0;
  for (const std::uint32_t count : counts) result += count;
  return result;
}

std::size_t count_nonzero(std::span<const std::uint32_t> counts) {
  std::uint32_t zeros = 0;
  for (const std::uint32_t count : counts) zeros += count == 0 ? 1 : 0;
  return counts.size() - zeros;
}

// Each lane keeps eight counters of four bits, for the counts up to 7. Before they can overflow
// they are added to counters of eight bits, and those to the result.
std::vector<std::uint32_t> tally(std::span<const std::uint32_t> counts) {
  const Words d;
  const std::size_t lanes = hn::Lanes(d);
  std::vector<std::uint32_t> result(8);
  const auto one_by_one = [&](std::span<const std::uint32_t> run) {
    for (const std::size_t count : run) {
      if (count >= result.size()) result.resize(count + 1);
      ++result[count];
    }
  };
  const auto low_nibbles = hn::Set(d, 0x0f0f0f0f);
  while (counts.size() >= 15 * lanes) {
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    for (int round = 0; round < 17 && counts.size() >= 15 * lanes; ++round) {
      auto nibbles = hn::Zero(d);
      for (int v = 0; v < 15; ++v, counts = counts.subspan(lanes)) {
        const auto values = hn::LoadU(d, counts.data());
        if (HWY_LIKELY(hn::AllTrue(d, hn::Eq(hn::ShiftRight<3>(values), hn::Zero(d))))) {
          nibbles = hn::Add(nibbles, hn::Shl(hn::Set(d, 1), hn::ShiftLeft<2>(values)));
        } else {
          one_by_one(counts.first(lanes));
        }
      }
      even = hn::Add(even, hn::And(nibbles, low_nibbles));
      odd = hn::Add(odd, hn::And(hn::ShiftRight<4>(nibbles), low_nibbles));
    }
    for (int k = 0; k < 8; ++k) {
      const auto bytes = hn::ShiftRightSame(k % 2 == 0 ? even : odd, k / 2 * 8);
      result[k] += hn::GetLane(hn::SumOfLanes(d, hn::And(bytes, hn::Set(d, 0xff))));
    }
  }
  one_by_one(counts);
  while (!result.empty() && result.back() == 0) result.pop_back();
  return result;
}

// A whole vector of copies is written for every parent, and the next parent's overwrite those that
// were not born: the usual brood costs no branch.
template <std::size_t usual_most>
void repeat_in_vectors(Positions<const Coordinate> parents, const std::uint32_t* broods,
                       Positions<Coordinate> young) {
  Coordinate* x = young.x;
  Coordinate* y = young.y;
  std::size_t born = 0;
  std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::CappedTag<std::uint32_t, usual_most> d;
  const std::size_t lanes = hn::Lanes(d);
  std::size_t roomy = parents.size;  // the last few have no room for a whole vector
  for (std::size_t room = 0; roomy > 0 && room < lanes;) room += broods[--roomy];
  const auto bear = [&](auto across, auto up, std::size_t brood) HWY_ATTR {
    hn::StoreU(across, d, x + born);
    hn::StoreU(up, d, y + born);
    if (HWY_UNLIKELY(brood > lanes)) {
      for (std::size_t k = born + lanes; k < born + brood; k += lanes) {
        hn::StoreU(across, d, x + k);
        hn::StoreU(up, d, y + k);
      }
    }
    born += brood;
  };
  for (; i + 4 <= roomy; i += 4) {
    const auto across = hn::LoadDup128(d, parents.x + i);
    const auto up = hn::LoadDup128(d, parents.y + i);
    bear(hn::Broadcast<0>(across), hn::Broadcast<0>(up), broods[i]);
    bear(hn::Broadcast<1>(across), hn::Broadcast<1>(up), broods[i + 1]);
    bear(hn::Broadcast<2>(across), hn::Broadcast<2>(up), broods[i + 2]);
    bear(hn::Broadcast<3>(across), hn::Broadcast<3>(up), broods[i + 3]);
  }
#endif
  for (; i < parents.size; born += broods[i++]) {
    std::fill_n(x + born, broods[i], parents.x[i]);
    std::fill_n(y + born, broods[i], parents.y[i]);
  }
}

void repeat(Positions<const Coordinate> parents, const std::uint32_t* broods,
            Positions<Coordinate> young) {
  const bool few = young.size < 2 * parents.size;
  (few ? repeat_in_vectors<4> : repeat_in_vectors<8>)(parents, broods, young);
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
  std::size_t i = 0;
  // While both runs have room for a whole vector, so has the block.
  for (; std::min(zero.size, others.size) >= hn::Lanes(d); i += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, block.x + i);
    const auto y = hn::LoadU(d, block.y + i);
    const auto is_zero = hn::Eq(hn::LoadU(d, counts + i), hn::Zero(d));
    append(x, y, is_zero, zero);
    append(x, y, hn::Not(is_zero), others);
  }
  for (; i < block.size; i += hn::Lanes(d)) {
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
HWY_EXPORT(count_nonzero);
HWY_EXPORT(tally);
HWY_EXPORT(repeat);
HWY_EXPORT(split);

std::uint64_t kernels::sum(std::span<const std::uint32_t> counts) {
  return HWY_DYNAMIC_DISPATCH(sum)(counts);
}

std::size_t kernels::count_nonzero(std::span<const std::uint32_t> counts) {
  return HWY_DYNAMIC_DISPATCH(count_nonzero)(counts);
}

std::vector<std::uint32_t> kernels::tally(std::span<const std::uint32_t> counts) {
  return HWY_DYNAMIC_DISPATCH(tally)(counts);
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
