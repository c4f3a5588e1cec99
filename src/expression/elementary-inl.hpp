// Elementary functions of doubles, good to about one unit in the last place. Those of the C library
// differ from processor to processor, and those of random/math-inl.hpp have six digits. These use
// only sums, products and quotients, which IEEE 754 rounds in one way, on Taylor series.

// Highway's include guard, which lets the file in once for each instruction set.
#if defined(BRACON_EXPRESSION_ELEMENTARY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BRACON_EXPRESSION_ELEMENTARY_INL
#undef BRACON_EXPRESSION_ELEMENTARY_INL
#else
#define BRACON_EXPRESSION_ELEMENTARY_INL
#endif

#include <hwy/highway.h>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace bracon::expression::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D>
class Elementary {
 public:
  using V = hn::Vec<D>;

  static HWY_INLINE V all(double value) { return hn::Set(D(), value); }
  static HWY_INLINE V abs(V x) { return hn::AndNot(all(-0.0), x); }
  static HWY_INLINE V nan() { return all(std::numeric_limits<double>::quiet_NaN()); }

  static HWY_INLINE V exp(V x) { return exp_of_sum({x, all(0)}); }

  static HWY_INLINE V expm1(V x) {
    const Reduced e = reduced({clamped(x, -50, 720), all(0)});
    const Sum head = sum(all(1) - power_of_two(all(0) - clamped(e.whole, -100, 100)), e.rest);
    return scaled(head.high + (head.low + e.tail), e.whole);
  }

  static HWY_INLINE V log(V x) {
    const Sum value = log_as_sum(x);
    return log_edges(x, value.high + value.low);
  }

  static HWY_INLINE V log1p(V x) {
    const V u = all(1) + x;
    const Sum value = log_as_sum(u);
    return log_edges(u, value.high + (value.low + (x - (u - all(1))) / u));
  }

  /// The error grows to about 1 + |y| / 30 units in the last place, and is up to 3 for y = 4.
  static HWY_INLINE V power(V x, V y) {
    const V size = abs(x);
    const Sum log_x = log_as_sum(size);
    const V log_high = upper_half(log_x.high + log_x.low);
    const V log_low = (log_x.high - log_high) + log_x.low;
    const V factor = clamped(y, -1e30, 1e30);
    const V factor_high = upper_half(factor);
    V value = exp_of_sum(
        sum(factor_high * log_high, (factor - factor_high) * log_high + factor * log_low));

    const auto at_edge = hn::Or(size == all(0), size == all(infinity));
    const V edge = hn::IfThenElse(y < all(0), all(1) / size, size);
    value = hn::IfThenElse(at_edge, hn::IfThenElse(y == all(0), all(1), edge), value);
    const V half = factor * all(0.5);
    const V of_negative = hn::IfThenElse(hn::Floor(half) == half, value, all(0) - value);
    value = hn::IfThenElse(x < all(0),
                           hn::IfThenElse(hn::Floor(factor) == factor, of_negative, nan()), value);

    // As Graph simplifies them.
    const V square = x * x;
    value = hn::IfThenElse(y == all(1), x, value);
    value = hn::IfThenElse(y == all(2), square, value);
    value = hn::IfThenElse(y == all(3), square * x, value);
    value = hn::IfThenElse(y == all(4), square * square, value);
    if (!hn::AllFalse(D(), y == all(-1))) value = hn::IfThenElse(y == all(-1), all(1) / x, value);
    if (!hn::AllFalse(D(), y == all(0.5)))
      value = hn::IfThenElse(y == all(0.5), hn::Sqrt(x), value);
    return hn::IfThenElse(hn::And(x == x, y == y), value, nan());  // NOLINT(misc-redundant-*)
  }

  static HWY_INLINE V sin(V x) { return wave(x, 0); }
  static HWY_INLINE V cos(V x) { return wave(x, 1); }

 private:
  using Bits = hn::RebindToUnsigned<D>;
  struct Sum {
    V high;
    V low;
  };
  /// exp(x) = 2^whole (1 + rest + tail)
  struct Reduced {
    V whole;
    V rest;
    V tail;
  };

  static constexpr double infinity = std::numeric_limits<double>::infinity();
  /// Adding this rounds to a whole number, and leaves it in the lowest bits.
  static constexpr double rounder = 0x1.8p52;
  /// Whole multiples of the first part are exact.
  static constexpr double ln2_high = 0x1.62e42fee00000p-1;
  static constexpr double ln2_low = 0x1.a39ef35793c76p-33;

  static HWY_INLINE auto bits(V x) { return hn::BitCast(Bits(), x); }
  static HWY_INLINE auto word(std::uint64_t value) { return hn::Set(Bits(), value); }
  static HWY_INLINE V rounded(V x) { return (x + all(rounder)) - all(rounder); }
  /// NaN stays.
  static HWY_INLINE V clamped(V x, double least, double most) {
    return hn::IfThenElse(x < all(least), all(least), hn::IfThenElse(x > all(most), all(most), x));
  }
  /// The first 26 bits, so that products of two are exact.
  static HWY_INLINE V upper_half(V x) {
    return hn::BitCast(D(), hn::And(bits(x), word(0xFFFFFFFFF8000000)));
  }
  /// With its rounding error, if `a` is zero or no smaller than `b` (Dekker 1971).
  static HWY_INLINE Sum sum(V a, V b) {
    const V high = a + b;
    return {high, (a - high) + b};
  }
  static HWY_INLINE V power_of_two(V whole) {
    return hn::BitCast(D(), hn::ShiftLeft<52>(bits(whole + all(rounder + 1023))));
  }
  /// In two steps, which overflow and underflow as they should.
  static HWY_INLINE V scaled(V x, V whole) {
    const V half = rounded(whole * all(0.5));
    return x * power_of_two(half) * power_of_two(whole - half);
  }

  /// first + x (second + x (...)), in pairs, which halves the chain of dependent operations.
  template <class... Rest>
  static HWY_INLINE V series(V x, double first, double second, Rest... rest) {
    const V pair = all(first) + x * all(second);
    if constexpr (sizeof...(rest) == 0) {
      return pair;
    } else {
      return pair + x * x * series(x, rest...);
    }
  }

  static HWY_INLINE Reduced reduced(Sum x) {
    const V whole = rounded(x.high * all(std::numbers::log2e));
    const Sum r = sum(x.high - whole * all(ln2_high), x.low - whole * all(ln2_low));
    const V higher = series(r.high, 1 / 6.0, 1 / 24.0, 1 / 120.0, 1 / 720.0, 1 / 5040.0,
                            1 / 40320.0, 1 / 362880.0, 1 / 3628800.0, 1 / 39916800.0,
                            1 / 479001600.0, 1 / 6227020800.0, 1 / 87178291200.0);
    return {whole, r.high,
            r.high * r.high * (all(0.5) + r.high * higher) + r.low * (all(1) + r.high)};
  }

  static HWY_INLINE V exp_of_sum(Sum x) {
    const V high = clamped(x.high, -760, 720);
    const Reduced e = reduced({high, hn::IfThenElseZero(high == x.high, x.low)});
    const Sum head = sum(all(1), e.rest);
    return scaled(head.high + (head.low + e.tail), e.whole);
  }

  /// For a finite x above zero: x = 2^whole m, and log m = 2 atanh s, with s = (m - 1) / (m + 1).
  static HWY_INLINE Sum log_as_sum(V x) {
    const auto tiny = x < all(0x1p-1000);
    const auto from_root = bits(hn::IfThenElse(tiny, x * all(0x1p100), x)) +
                           (bits(all(1)) - bits(all(std::numbers::sqrt2 / 2)));
    const V whole = hn::BitCast(D(), hn::ShiftRight<52>(from_root) + bits(all(rounder))) -
                    hn::IfThenElse(tiny, all(rounder + 1123), all(rounder + 1023));
    const V m = hn::BitCast(
        D(), hn::And(from_root, word(0xFFFFFFFFFFFFF)) + bits(all(std::numbers::sqrt2 / 2)));

    const V f = m - all(1);
    const V inverse = all(1) / (m + all(1));
    const V s_high = upper_half(f * inverse);
    const V u_high = upper_half(m + all(1));
    const V s_low = ((f - s_high * u_high) - s_high * ((all(2) - u_high) + f)) * inverse;
    const V s = s_high + s_low;
    const V z = s * s;
    const V tail = s * z *
                   series(z, 2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0, 2 / 11.0, 2 / 13.0, 2 / 15.0,
                          2 / 17.0, 2 / 19.0, 2 / 21.0, 2 / 23.0, 2 / 25.0);
    const Sum head = sum(whole * all(ln2_high), s_high + s_high);
    return {head.high, head.low + (whole * all(ln2_low) + (s_low + s_low)) + tail};
  }

  static HWY_INLINE V log_edges(V x, V value) {
    const V at_edge = hn::IfThenElse(x == all(0), all(-infinity), nan());
    return hn::IfThenElse(x > all(0), hn::IfThenElse(x == all(infinity), x, value), at_edge);
  }

  /// Beyond 1e8, whole turns of the double nearest to 2 pi go first. That moves x by less than
  /// half of its own last place.
  static HWY_INLINE V within_reach(V x) {
    if (hn::AllFalse(D(), abs(x) > all(1e8))) return x;
    HWY_ALIGN double lanes[hn::MaxLanes(D())];
    hn::Store(x, D(), lanes);
    for (double& lane : lanes) {
      if (std::abs(lane) > 1e8) lane = std::fmod(lane, 2 * std::numbers::pi);
    }
    return hn::Load(D(), lanes);
  }

  /// sin(x + quarters * pi / 2). Pi / 2 is taken off in four parts (Cody and Waite 1980).
  static HWY_INLINE V wave(V x, double quarters) {
    x = within_reach(x);
    const V k = rounded(x * all(2 / std::numbers::pi));
    const Sum near =
        sum((x - k * all(0x1.921fb54p+0)) - k * all(0x1.10b46p-30), k * all(-0x1.1a62630p-54));
    const Sum r = sum(near.high, near.low - k * all(0x1.8a2e03707344ap-81));
    const V z = r.high * r.high;
    const V half_z = z * all(0.5);

    const V odd_terms = series(z, -1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362880.0, -1 / 39916800.0,
                               1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0);
    const V sine = r.high + (r.high * z * odd_terms + r.low * (all(1) - half_z));
    const V even_terms =
        series(z, 1 / 24.0, -1 / 720.0, 1 / 40320.0, -1 / 3628800.0, 1 / 479001600.0,
               -1 / 87178291200.0, 1 / 20922789888000.0, -1 / 6402373705728000.0);
    const Sum head = sum(all(1), all(0) - half_z);
    const V cosine = head.high + (head.low + (z * z * even_terms - r.high * r.low));

    const auto quadrant = bits(k + all(rounder + quarters));
    const auto odd = hn::BitCast(D(), word(0) - hn::And(quadrant, word(1)));
    const auto sign = hn::BitCast(D(), hn::ShiftLeft<62>(hn::And(quadrant, word(2))));
    return hn::Xor(hn::Or(hn::And(odd, cosine), hn::AndNot(odd, sine)), sign);
  }
};

}  // namespace bracon::expression::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
