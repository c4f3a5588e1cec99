// Elementary functions for the vector loops. They use only operations that IEEE 754 rounds in one
// way (no fused multiply-add, no estimates), so every instruction set gives the same bits. The
// polynomials are minimax fits, good to the last two bits of a float, in Estrin's order.

// Highway's include guard, which lets the file in once for each instruction set.
#if defined(BRACON_RANDOM_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BRACON_RANDOM_MATH_INL
#undef BRACON_RANDOM_MATH_INL
#else
#define BRACON_RANDOM_MATH_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bracon::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Random words come in groups of 16 lanes, so no vector may be wider.
using Floats = hn::CappedTag<float, 16>;
using Words = hn::RebindToUnsigned<Floats>;
using Integers = hn::RebindToSigned<Floats>;

/// a + b x
template <class D, class V>
HWY_INLINE V line(D d, float a, float b, V x) {
  return hn::Add(hn::Set(d, a), hn::Mul(hn::Set(d, b), x));
}

/// Random words as numbers in (0, 1], in steps of 2^-31 near 0, where the tails come from.
template <class D, class W>
HWY_INLINE hn::Vec<D> unit_interval(D d, W words) {
  const auto upper = hn::BitCast(hn::RebindToSigned<D>(), hn::ShiftRight<1>(words));
  return line(d, 0x1p-32F, 0x1p-31F, hn::ConvertTo(d, upper));
}

/// For positive, normal x.
template <class D, class V>
HWY_INLINE V log2(D d, V x) {
  const hn::RebindToSigned<D> di;
  // x = 2^exponent (1 + f), with 1 + f between the roots of 1/2 and 2.
  const auto bits = hn::BitCast(di, x);
  const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, 0x3f3504f3)));
  const V f = hn::Sub(hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), hn::Set(d, 1.0F));
  const V f2 = hn::Mul(f, f);
  const V low = hn::Add(line(d, 1.44269496F, -0.721352788F, f),
                        hn::Mul(f2, line(d, 0.480923242F, -0.360239639F, f)));
  const V high = hn::Add(line(d, 0.28709871F, -0.248876889F, f),
                         hn::Mul(f2, line(d, 0.234042296F, -0.145811516F, f)));
  return hn::Add(hn::ConvertTo(d, exponent),
                 hn::Mul(f, hn::Add(low, hn::Mul(hn::Mul(f2, f2), high))));
}

/// For x <= 0; below -125 it gives 2^-125.
template <class D, class V>
HWY_INLINE V exp2(D d, V x) {
  const hn::RebindToSigned<D> di;
  x = hn::Max(x, hn::Set(d, -125.0F));
  const auto whole = hn::ConvertTo(di, x);
  const V f = hn::Sub(x, hn::ConvertTo(d, whole));
  const V f2 = hn::Mul(f, f);
  const V high = hn::Add(line(d, 0.240172189F, 0.0552797225F, f),
                         hn::Mul(f2, line(d, 0.00918861165F, 0.000938788304F, f)));
  const V power = hn::Add(line(d, 0.999999925F, 0.693142253F, f), hn::Mul(f2, high));
  return hn::BitCast(d, hn::Add(hn::BitCast(di, power), hn::ShiftLeft<23>(whole)));
}

/// Random words as unit vectors in uniform directions: the word is an angle in the right half of
/// the plane, and its lowest bit mirrors it to the left.
template <class D, class W, class V>
HWY_INLINE void direction(D d, W words, V& x, V& y) {
  const V t =
      hn::Mul(hn::ConvertTo(d, hn::BitCast(hn::RebindToSigned<D>(), words)), hn::Set(d, 0x1p-31F));
  const V t2 = hn::Mul(t, t);
  const V t4 = hn::Mul(t2, t2);
  const V cosine_high =
      hn::Add(line(d, 0.253650745F, -0.0208106275F, t2), hn::Mul(t4, hn::Set(d, 0.000858190618F)));
  const V sine_high =
      hn::Add(line(d, 0.0796899269F, -0.0046741575F, t2), hn::Mul(t4, hn::Set(d, 0.000151678532F)));
  const V cosine = hn::Add(line(d, 0.999999953F, -1.23369821F, t2), hn::Mul(t4, cosine_high));
  x = hn::Xor(cosine, hn::BitCast(d, hn::ShiftLeft<31>(words)));
  y = hn::Mul(t, hn::Add(line(d, 1.57079632F, -0.645963761F, t2), hn::Mul(t4, sine_high)));
}

}  // namespace bracon::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
