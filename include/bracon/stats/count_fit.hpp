// The classical analysis of counts on independent hosts. docs/fit-counts.md gives the methods.
#pragma once

#include <cstdint>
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

/// In these results, what cannot be estimated is NaN.
struct GoodnessOfFit {
  std::vector<CountClass> classes;  ///< pooled, with their observed hosts
  std::vector<double> expected;
  double chi_square = not_estimated;
  double degrees_of_freedom = not_estimated;
  double p = not_estimated;
};

struct DistributionFit {
  CountDistribution counts{not_estimated, not_estimated};  ///< before truncation
  double log_likelihood = not_estimated;
  double aic = not_estimated;
  double hosts_before_truncation = not_estimated;
  GoodnessOfFit goodness;
};

struct CountFit {
  /// Where the negative binomial's likelihood is greatest.
  enum class Maximum : std::uint8_t {
    interior,
    poisson,         ///< at 1/k = 0
    log_series,      ///< as k and the mean fall to 0, which truncation allows
    unbounded_mean,  ///< as the mean grows without limit, which truncation and censoring allow
    flat,            ///< at every k alike, or there is only one host
  };

  DistributionFit poisson;
  DistributionFit negative_binomial;
  Maximum maximum = Maximum::flat;
  double k = not_estimated;  ///< infinite at the Poisson limit
  double k_standard_error = not_estimated;
  double k_low = not_estimated;  ///< the 95% profile-likelihood interval, within 0 and infinity
  double k_high = not_estimated;
  double likelihood_ratio = not_estimated;  ///< twice the gain in log-likelihood over the Poisson
  double p_poisson = not_estimated;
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
