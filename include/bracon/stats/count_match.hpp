// Could a sample of counts have been drawn from a simulated generation?
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "bracon/stats/count_fit.hpp"

namespace bracon {

struct CountMatch {
  double log_likelihood;  ///< of the sample's pooled classes, given the generation's
  double p;               ///< Pearson's test that both have one distribution
  double distance;        ///< in total variation
};

class CountMatcher {
 public:
  /// Fewer simulated hosts than this, or than the sample has, say too little of a distribution.
  static constexpr double least_hosts = 100;

  /// Pools the sample into classes of at least five hosts, and a last one for the rest.
  explicit CountMatcher(const CountSample& sample);

  const std::vector<CountClass>& classes() const { return classes_; }
  /// `frequencies[n]` hosts had the count n; those outside the sample's truncation are left out.
  /// Nothing if too few remain.
  std::optional<CountMatch> match(std::span<const double> frequencies) const;

 private:
  std::vector<CountClass> classes_;
  double hosts_;
};

}  // namespace bracon
