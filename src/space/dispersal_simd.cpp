#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/vector_targets.hpp"
#include "space/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "space/dispersal_simd.cpp"
#include <hwy/foreach_target.h>

#include "random/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {
namespace {

using Kernel = Flight::Kernel;

// Each 64 individuals take 128 words: one each for the length, then one each for the direction.
constexpr std::size_t group = 64;
constexpr std::size_t batch = 8 * group;

// For numbers known to be in range, without the five instructions that Highway spends on others.
HWY_INLINE hn::Vec<Integers> truncate(hn::Vec<Floats> x) {
#if HWY_TARGET == HWY_AVX2
  return {_mm256_cvttps_epi32(x.raw)};
#elif HWY_TARGET == HWY_AVX3
  return {_mm512_cvttps_epi32(x.raw)};
#else
  return hn::ConvertTo(Integers(), x);
#endif
}

// What a move does to one coordinate. Walls make the arena half of a torus of twice the side, on
// which a point in the other half is the mirror image of a reflected one.
HWY_INLINE void move(Coordinate* coordinates, hn::Vec<Floats> by, Boundary boundary, bool far) {
  const Floats d;
  const Integers di;
  const Words du;
  hn::Vec<Integers> steps;
  if (!far) {
    steps = truncate(by);
  } else if (boundary == Boundary::absorbing) {
    const auto within_range = hn::Lt(hn::Abs(by), hn::Set(d, 0x1p31F));
    steps = hn::ConvertTo(di, hn::IfThenElse(within_range, by, hn::Set(d, -0x1p31F)));
  } else {
    const auto turns = hn::Mul(by, hn::Set(d, 0x1p-32F));
    const auto rest = hn::Sub(turns, hn::Trunc(turns));
    steps = hn::ShiftLeft<1>(hn::ConvertTo(di, hn::Mul(rest, hn::Set(d, 0x1p31F))));
  }
  auto moved = hn::Add(hn::LoadU(du, coordinates), hn::BitCast(du, steps));
  if (boundary == Boundary::reflecting) {
    moved = hn::Xor(moved, hn::BitCast(du, hn::ShiftRight<31>(hn::BitCast(di, moved))));
  }
  hn::StoreU(moved, du, coordinates);
}

void fly(kernels::Positions<Coordinate> block, std::size_t first, Kernel kernel, double steps,
         Boundary boundary, const Stream& random) {
  using std::numbers::ln2;
  const double scale = kernel == Kernel::gaussian ? steps * 2 * std::sqrt(ln2 / std::numbers::pi)
                       : kernel == Kernel::exponential ? steps * ln2
                                                       : steps;
  const double longest = scale * (kernel == Kernel::gaussian ? 6 : 33);
  const bool far = longest >= 0x1p31;

  const Floats d;
  const Words du;
  alignas(64) std::array<std::uint32_t, 2 * batch> words;
  alignas(64) std::array<float, batch> lengths;
  alignas(64) std::array<float, batch> across;
  alignas(64) std::array<float, batch> up;
  lengths.fill(1);
  // Three short loops keep more vectors in flight than one long chain of dependent instructions.
  for (std::size_t start = 0; start < block.size; start += batch) {
    const std::size_t size = hwy::RoundUpTo(std::min(batch, block.size - start), group);
    random.fill({words.data(), 2 * size}, 2 * (first + start));
    for (std::size_t g = 0; g < size; g += group) {
      if (kernel != Kernel::fixed) {
#pragma GCC unroll 4
        for (std::size_t i = 0; i < group; i += hn::Lanes(d)) {
          hn::Store(hn::Abs(log2(d, unit_interval(d, hn::Load(du, &words[2 * g + i])))), d,
                    &lengths[g + i]);
        }
      }
#pragma GCC unroll 4
      for (std::size_t i = 0; i < group; i += hn::Lanes(d)) {
        hn::Vec<Floats> x;
        hn::Vec<Floats> y;
        direction(d, hn::Load(du, &words[2 * g + group + i]), x, y);
        hn::Store(x, d, &across[g + i]);
        hn::Store(y, d, &up[g + i]);
      }
    }
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
      auto length = hn::Load(d, &lengths[i]);
      if (kernel == Kernel::gaussian) length = hn::Sqrt(length);  // Box and Muller (1958)
      length = hn::Mul(length, hn::Set(d, static_cast<float>(scale)));
      move(block.x + start + i, hn::Mul(hn::Load(d, &across[i]), length), boundary, far);
      move(block.y + start + i, hn::Mul(hn::Load(d, &up[i]), length), boundary, far);
    }
  }
}

}  // namespace
}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bracon {

HWY_EXPORT(fly);

void kernels::fly(Positions<Coordinate> block, std::size_t first, Flight::Kernel kernel,
                  double steps, Boundary boundary, const Stream& random) {
  HWY_DYNAMIC_DISPATCH(fly)(block, first, kernel, steps, boundary, random);
}

}  // namespace bracon
#endif
