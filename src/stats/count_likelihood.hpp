#pragma once

#include <vector>

#include "bracon/stats/count_sample.hpp"

namespace bracon {

/// The likelihood of a sample that may be censored and truncated.
class CountLikelihood {
 public:
  explicit CountLikelihood(const CountSample& sample);

  double log_likelihood(const CountDistribution& counts) const;
  /// Its derivative in 1/k at a fixed mean; at the best mean, that of the profile too.
  double inverse_k_score(const CountDistribution& counts) const;
  /// The most likely distribution with this 1/k and a mean of at most `greatest_mean`.
  CountDistribution best(double inverse_k) const;

  /// The mean of the classes' lower ends.
  double rough_mean() const { return rough_mean_; }
  /// Stands for an infinite mean.
  double greatest_mean() const { return greatest_mean_; }

 private:
  double log_likelihood_of_ranges(const CountDistribution& counts) const;
  double log_mean_score(const CountDistribution& counts) const;

  std::vector<CountClass> exact_;
  /// Censored classes. Truncation is one too: the visible range, with minus all the hosts.
  std::vector<CountClass> ranges_;
  double exact_hosts_ = 0;
  double exact_total_ = 0;
  double rough_mean_ = 0;
  double greatest_mean_ = 0;
};

}  // namespace bracon
