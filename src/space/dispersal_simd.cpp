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

// The length is `scale` times this; a Gaussian's is that of Box and Muller (1958).
void draw_lengths(Kernel kernel, float scale, const std::uint32_t* words, float* lengths) {
  const Floats d;
  for (std::size_t i = 0; i < group; i += hn::Lanes(d)) {
    auto length = hn::Set(d, scale);
    if (kernel != Kernel::fixed) {
      const auto exponential = hn::Abs(log2(d, unit_interval(d, hn::Load(Words(), words + i))));
      length = hn::Mul(length, kernel == Kernel::gaussian ? hn::Sqrt(exponential) : exponential);
    }
    hn::Store(length, d, lengths + i);
  }
}

// What a move does to one coordinate. Walls make the arena half of a torus of twice the side, on
// which a point in the other half is the mirror image of a reflected one.
HWY_INLINE void move(Coordinate* coordinates, hn::Vec<Floats> by, Boundary boundary, bool far) {
  const Floats d;
  const Integers di;
  const Words du;
  hn::Vec<Integers> steps;
  if (!far) {
    steps = hn::ConvertTo(di, by);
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
  alignas(64) std::array<std::uint32_t, 2 * batch> words;
  alignas(64) std::array<float, group> lengths;
  for (std::size_t start = 0; start < block.size; start += batch) {
    const std::size_t size = hwy::RoundUpTo(std::min(batch, block.size - start), group);
    random.fill({words.data(), 2 * size}, 2 * (first + start));
    for (std::size_t g = 0; g < size; g += group) {
      draw_lengths(kernel, static_cast<float>(scale), &words[2 * g], lengths.data());
      for (std::size_t i = 0; i < group; i += hn::Lanes(d)) {
        hn::Vec<Floats> x;
        hn::Vec<Floats> y;
        direction(d, hn::Load(Words(), &words[2 * g + group + i]), x, y);
        const auto length = hn::Load(d, &lengths[i]);
        move(block.x + start + g + i, hn::Mul(x, length), boundary, far);
        move(block.y + start + g + i, hn::Mul(y, length), boundary, far);
      }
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
