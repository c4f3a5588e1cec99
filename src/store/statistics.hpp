// The mean, standard deviation and exact quantiles of a sample of any size.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

namespace bracon::store {

inline constexpr std::array<double, 5> quantile_levels{0.025, 0.25, 0.5, 0.75, 0.975};

/// NaN where the sample is too small.
struct Statistics {
  std::uint64_t n = 0;
  double mean = 0;
  double sd = 0;
  std::array<double, quantile_levels.size()> quantiles{};
};

/// Of a sample in memory, which it reorders.
Statistics statistics_of(std::span<double> sample);

/// Shows a whole sample to its argument, piece by piece, and the same each time.
using Pass = std::function<void(const std::function<void(std::span<const double>)>&)>;

/// The same, in constant memory and a few passes.
Statistics statistics_in_passes(const Pass& pass);

}  // namespace bracon::store
