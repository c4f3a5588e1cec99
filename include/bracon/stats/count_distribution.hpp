#pragma once

#include <limits>

namespace bracon {

/// The negative binomial with variance mean + mean^2 / k. It is written in 1/k, so the Poisson is
/// the member with `inverse_k` 0, and every function is smooth and accurate up to that limit.
/// Counts are whole numbers, held as doubles.
struct CountDistribution {
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  double mean = 0;
  double inverse_k = 0;

  double probability(double count) const;
  double log_probability(double count) const;
  /// Of low <= count <= high, where `high` may be `unbounded`. Neither tail underflows.
  double log_probability(double low, double high) const;

  /// The derivative of `log_probability(count)` in 1/k, at a fixed mean.
  double inverse_k_score(double count) const;
};

/// The chance that chi-square with these degrees of freedom exceeds `statistic`.
double chi_square_tail(double statistic, double degrees_of_freedom);

}  // namespace bracon
