// The classical analysis of counts on independent hosts. docs/fit-counts.md gives the methods.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "bracon/stats/count_distribution.hpp"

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

/// In these results, what cannot be estimated is NaN.
struct GoodnessOfFit {
  static constexpr double absent = std::numeric_limits<double>::quiet_NaN();

  std::vector<CountClass> classes;  ///< pooled, with their observed hosts
  std::vector<double> expected;
  double chi_square = absent;
  double degrees_of_freedom = absent;
  double p = absent;
};

struct DistributionFit {
  static constexpr double absent = GoodnessOfFit::absent;

  CountDistribution counts{absent, absent};  ///< before truncation
  double log_likelihood = absent;
  double aic = absent;
  double hosts_before_truncation = absent;
  GoodnessOfFit goodness;
};

struct CountFit {
  static constexpr double absent = GoodnessOfFit::absent;

  /// Where the negative binomial's likelihood is greatest.
  enum class Maximum : std::uint8_t {
    interior,
    poisson,         ///< at 1/k = 0
    log_series,      ///< as k and the mean fall to 0, which truncation allows
    unbounded_mean,  ///< as the mean grows without limit, which truncation and censoring allow
    flat,            ///< at every k alike
  };

  DistributionFit poisson;
  DistributionFit negative_binomial;
  Maximum maximum = Maximum::flat;
  double k = absent;  ///< infinite at the Poisson limit
  double k_standard_error = absent;
  double k_low = absent;  ///< the 95% profile-likelihood interval, within 0 and infinity
  double k_high = absent;
  double likelihood_ratio = absent;  ///< twice the gain in log-likelihood over the Poisson
  double p_poisson = absent;
};

/// Fits the Poisson and the negative binomial by maximum likelihood, and compares them.
CountFit fit_count_sample(const CountSample& sample);

/// Pearson's test, on classes pooled until each expects five hosts.
GoodnessOfFit goodness_of_fit(const CountSample& sample, const CountDistribution& counts,
                              int fitted_parameters);

/// Adjoining classes from `lowest` to `highest` that cut none of the sample's: single counts, or
/// about `at_most` equal bins if there would be more.
std::vector<CountClass> histogram(const CountSample& sample, int at_most);

}  // namespace bracon
