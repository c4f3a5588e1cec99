#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace bracon {

/// std::fma for a result that is zero or a normal number, many times faster on a processor without
/// the instruction. The product is exact in a double. Rounding the sum twice goes wrong only if it
/// first falls halfway between two floats.
inline float fused_in_doubles(float a, float b, float c) {
  const double sum = static_cast<double>(a) * b + c;
  const bool halfway = (std::bit_cast<std::uint64_t>(sum) & 0x1fffffff) == 0x10000000;
  return halfway ? std::fma(a, b, c) : static_cast<float>(sum);
}

}  // namespace bracon
