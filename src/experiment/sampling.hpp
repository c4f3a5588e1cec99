// Points that fill the unit cube. Any coordinate of any point is computed on its own.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "bracon/random/stream.hpp"

namespace bracon::planning {

/// One coordinate of a Latin hypercube (McKay, Beckman and Conover 1979): each of `count` equal
/// strata holds one point, at a random place within it.
class LatinColumn {
 public:
  LatinColumn(std::uint64_t count, const Stream& random);
  double operator()(std::uint64_t point) const;

 private:
  std::uint64_t stratum(std::uint64_t point) const;

  std::uint64_t count_;
  unsigned half_bits_;
  std::array<std::uint64_t, 8> round_keys_;
  Stream jitter_;
};

/// One coordinate of Sobol's sequence, from its first point at 0, with the direction numbers of
/// Joe and Kuo (2008). A digital shift randomises it and keeps its even spread.
class SobolColumn {
 public:
  static constexpr std::size_t max_dimensions = 1000;

  SobolColumn(std::size_t dimension, std::uint32_t shift);
  double operator()(std::uint64_t point) const;

 private:
  std::array<std::uint32_t, 31> directions_;
  std::uint32_t shift_;
};

}  // namespace bracon::planning
