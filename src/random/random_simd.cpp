#include "core/vector_targets.hpp"
#include "random/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/random_simd.cpp"
#include <hwy/foreach_target.h>

#include "random/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

constexpr std::size_t blocks_per_group = 16;

#if HWY_TARGET == HWY_SCALAR

void philox_groups(const Stream& stream, std::uint64_t first_group, std::size_t groups,
                   std::uint32_t* words) {
  for (std::size_t i = 0; i < groups * blocks_per_group; ++i) {
    const Stream::Words block = stream.block(first_group * blocks_per_group + i);
    std::uint32_t* group = words + i / blocks_per_group * kernels::words_per_group;
    for (std::size_t k = 0; k < 4; ++k)
      group[k * blocks_per_group + i % blocks_per_group] = block[k];
  }
}

#else

using Vector = hn::Vec<Words>;

// One round, on counters that stand in the even lanes: a widening multiplication then leaves the
// low half where it belongs, and the high half one swap away.
HWY_INLINE void philox_round(Vector& c0, Vector& c1, Vector& c2, Vector& c3, Vector key0,
                             Vector key1) {
  const Words d;
  const Vector product0 = hn::BitCast(d, hn::MulEven(c0, hn::Set(d, 0xD2511F53)));
  const Vector product2 = hn::BitCast(d, hn::MulEven(c2, hn::Set(d, 0xCD9E8D57)));
  c0 = hn::Xor(hn::Shuffle2301(product2), hn::Xor(c1, key0));
  c2 = hn::Xor(hn::Shuffle2301(product0), hn::Xor(c3, key1));
  c1 = product2;
  c3 = product0;
}

void philox_groups(const Stream& stream, std::uint64_t first_group, std::size_t groups,
                   std::uint32_t* words) {
  const Words d;
  const Stream::Words identity = stream.identity();
  for (std::size_t i = 0; i < groups * blocks_per_group; i += hn::Lanes(d)) {
    const std::uint64_t number = first_group * blocks_per_group + i;
    // Blocks with even numbers (a) and with odd numbers (b).
    Vector a0 = hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<std::uint32_t>(number)));
    Vector a1 = hn::Set(d, static_cast<std::uint32_t>(number >> 32));
    Vector a2 = hn::Set(d, identity[2]);
    Vector a3 = hn::Set(d, identity[3]);
    Vector b0 = hn::Shuffle2301(a0);
    Vector b1 = a1;
    Vector b2 = a2;
    Vector b3 = a3;
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < 10; ++round) {
      const Vector key0 = hn::Set(d, identity[0] + round * 0x9E3779B9);
      const Vector key1 = hn::Set(d, identity[1] + round * 0xBB67AE85);
      philox_round(a0, a1, a2, a3, key0, key1);
      philox_round(b0, b1, b2, b3, key0, key1);
    }
    std::uint32_t* out =
        words + i / blocks_per_group * kernels::words_per_group + i % blocks_per_group;
    hn::StoreU(hn::OddEven(hn::Shuffle2301(b0), a0), d, out);
    hn::StoreU(hn::OddEven(hn::Shuffle2301(b1), a1), d, out + blocks_per_group);
    hn::StoreU(hn::OddEven(hn::Shuffle2301(b2), a2), d, out + 2 * blocks_per_group);
    hn::StoreU(hn::OddEven(hn::Shuffle2301(b3), a3), d, out + 3 * blocks_per_group);
  }
}

#endif

void rank_words(std::span<std::uint32_t> words, std::span<const std::uint32_t> thresholds,
                std::size_t likely, std::uint32_t least) {
  const Words d;
  const Integers di;
  // Before AVX-512 only signed numbers can be compared; flipping the top bit keeps their order.
  const auto top = hn::Set(d, 0x80000000);
  const std::size_t lanes = hn::Lanes(d);
  constexpr std::size_t count = 4;
  for (std::size_t i = 0; i < words.size(); i += count * lanes) {
    const auto flipped = abreast<count>([&](std::size_t v) HWY_ATTR {
      return hn::BitCast(di, hn::Xor(hn::LoadU(d, &words[i + v * lanes]), top));
    });
    const auto greatest = hn::Max(hn::Max(flipped[0], flipped[1]), hn::Max(flipped[2], flipped[3]));
    auto ranks =
        abreast<count>([&](std::size_t) HWY_ATTR { return hn::BitCast(di, hn::Set(d, least)); });
    for (std::size_t k = 0; k < thresholds.size(); ++k) {
      const auto threshold = hn::BitCast(di, hn::Xor(hn::Set(d, thresholds[k]), top));
      if (k >= likely && hn::AllFalse(di, hn::Gt(greatest, threshold))) break;
      ranks = abreast<count>([&](std::size_t v) HWY_ATTR {
        return hn::Sub(ranks[v], hn::VecFromMask(di, hn::Gt(flipped[v], threshold)));
      });
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < count; ++v) {
      hn::StoreU(hn::BitCast(d, ranks[v]), d, &words[i + v * lanes]);
    }
  }
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(philox_groups);
HWY_EXPORT(rank_words);

void kernels::philox_groups(const Stream& stream, std::uint64_t first_group, std::size_t groups,
                            std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(philox_groups)(stream, first_group, groups, words);
}

void kernels::rank_words(std::span<std::uint32_t> words, std::span<const std::uint32_t> thresholds,
                         std::size_t likely, std::uint32_t least) {
  HWY_DYNAMIC_DISPATCH(rank_words)(words, thresholds, likely, least);
}

}  // namespace bracon
#endif
