// Counts on independent hosts, which may be censored and truncated, and their pooling into classes.
#pragma once

#include <vector>

#include "bracon/stats/count_distribution.hpp"
#include "bracon/stats/estimate.hpp"

namespace bracon {

/// So many hosts with a count from `low` to `high`, both included.
struct CountClass {
  double low = 0;
  double high = 0;  ///< CountDistribution::unbounded for an open class
  double hosts = 0;

  bool exact() const { return low == high; }
};

struct CountSample {
  /// At least one; each with hosts and within the limits below, in the order of `low`.
  std::vector<CountClass> classes;
  /// Hosts with counts outside these limits could not be seen.
  double lowest = 0;
  double highest = CountDistribution::unbounded;

  double hosts() const;
  bool censored() const;
  bool truncated() const { return lowest > 0 || highest < CountDistribution::unbounded; }
  /// Of the counts as seen; NaN if some are censored.
  double mean() const;
  /// Unbiased; NaN also for one host.
  double variance() const;
  /// The hosts that `counts` puts from `low` to `high`, out of those that could be seen.
  double expected(const CountDistribution& counts, double low, double high) const;
};

/// What cannot be estimated is NaN.
struct GoodnessOfFit {
  std::vector<CountClass> classes;  ///< pooled, with their observed hosts
  std::vector<double> expected;
  double chi_square = not_estimated;
  double degrees_of_freedom = not_estimated;
  double p = not_estimated;
};

/// Pearson's test, on classes pooled until each expects five hosts.
GoodnessOfFit goodness_of_fit(const CountSample& sample, const CountDistribution& counts,
                              int fitted_parameters);

/// Adjoining classes from `lowest` to `highest` that cut none of the sample's: single counts, or
/// about `at_most` equal bins if there would be more.
std::vector<CountClass> histogram(const CountSample& sample, int at_most);

}  // namespace bracon
