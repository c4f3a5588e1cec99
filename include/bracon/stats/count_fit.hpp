// The classical analysis of counts on independent hosts. docs/fit-counts.md gives the methods.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/stats/count_distribution.hpp"
#include "bracon/stats/count_sample.hpp"
#include "bracon/stats/estimate.hpp"

namespace bracon {

/// In these results, what cannot be estimated is NaN.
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

}  // namespace bracon
