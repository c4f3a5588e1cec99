#include "bracon/stats/count_match.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

/// The logarithm of the number of ways to draw n from `weight` kinds with replacement.
double log_multisets(double weight, double n) {
  int sign = 0;  // std::lgamma would write it to a global
  return lgamma_r(weight + n, &sign) - lgamma_r(weight, &sign) - lgamma_r(n + 1, &sign);
}

}  // namespace

CountMatcher::CountMatcher(const CountSample& sample) : hosts_(sample.hosts()) {
  const double enough = std::max(5.0, hosts_ / 1000);
  CountClass open{sample.lowest, sample.highest, 0};
  for (const CountClass& bin : histogram(sample, 10'000)) {
    open.hosts += bin.hosts;
    if (open.hosts < enough || bin.high == sample.highest) continue;
    classes_.push_back({open.low, bin.high, open.hosts});
    open = {bin.high + 1, sample.highest, 0};
  }
  classes_.push_back(open);
}

std::optional<CountMatch> CountMatcher::match(std::span<const double> frequencies) const {
  std::vector<double> simulated(classes_.size());
  double total = 0;
  std::size_t index = 0;
  for (auto n = static_cast<std::size_t>(classes_[0].low);
       n < frequencies.size() && n <= classes_.back().high; ++n) {
    while (n > classes_[index].high) ++index;
    simulated[index] += frequencies[n];
    total += frequencies[n];
  }
  if (total < std::min(least_hosts, hosts_)) return std::nullopt;

  // The generation is itself a sample: with half a host added to each class (Jeffreys' prior), the
  // chance of the field's classes is Dirichlet-multinomial, and no class is impossible.
  CountMatch result{-log_multisets(total + 0.5 * classes_.size(), hosts_), 1, 0};
  double chi_square = 0;
  double freedom = -1;
  for (std::size_t i = 0; i < classes_.size(); ++i) {
    const double both = classes_[i].hosts + simulated[i];
    if (both == 0) continue;
    const double gap = classes_[i].hosts / hosts_ - simulated[i] / total;
    result.log_likelihood += log_multisets(simulated[i] + 0.5, classes_[i].hosts);
    result.distance += std::abs(gap) / 2;
    chi_square += hosts_ * total * gap * gap / both;
    freedom += 1;
  }
  if (freedom > 0) result.p = chi_square_tail(chi_square, freedom);
  return result;
}

}  // namespace bracon
