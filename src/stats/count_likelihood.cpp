#include "stats/count_likelihood.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "stats/count_special.hpp"

namespace bracon {

CountLikelihood::CountLikelihood(const CountSample& sample) {
  for (const CountClass& one : sample.classes) {
    (one.exact() ? exact_ : ranges_).push_back(one);
    rough_mean_ += one.hosts * one.low;
  }
  for (const CountClass& one : exact_) {
    exact_hosts_ += one.hosts;
    exact_total_ += one.hosts * one.low;
  }
  rough_mean_ /= sample.hosts();
  greatest_mean_ = 1e8 * (1 + sample.classes.back().low);
  if (sample.truncated()) ranges_.push_back({sample.lowest, sample.highest, -sample.hosts()});
}

double CountLikelihood::log_likelihood_of_ranges(const CountDistribution& counts) const {
  double sum = 0;
  for (const CountClass& one : ranges_)
    sum += one.hosts * counts.log_probability(one.low, one.high);
  return sum;
}

double CountLikelihood::log_likelihood(const CountDistribution& counts) const {
  double sum = log_likelihood_of_ranges(counts);
  for (const CountClass& one : exact_) sum += one.hosts * counts.log_probability(one.low);
  return sum;
}

double CountLikelihood::inverse_k_score(const CountDistribution& counts) const {
  double score = 0;
  for (const CountClass& one : exact_) score += one.hosts * counts.inverse_k_score(one.low);
  // A range's derivative has no closed form. Forward differences stay valid at 1/k = 0.
  constexpr std::array<double, 5> weights{-25.0 / 12, 4, -3, 4.0 / 3, -1.0 / 4};
  const double step = 1e-3 * (counts.inverse_k + 1 / (1 + counts.mean + rough_mean_));
  for (std::size_t i = 0; i < weights.size(); ++i) {
    score +=
        weights[i] / step * log_likelihood_of_ranges({counts.mean, counts.inverse_k + i * step});
  }
  return score;
}

// The derivative of P(count >= n) in log(mean) is n P(count = n).
double CountLikelihood::log_mean_score(const CountDistribution& counts) const {
  double score = (exact_total_ - exact_hosts_ * counts.mean) / (1 + counts.inverse_k * counts.mean);
  for (const CountClass& one : ranges_) {
    const double whole = counts.log_probability(one.low, one.high);
    const auto flow = [&](double n) {
      return n == 0 || std::isinf(n) ? 0 : n * std::exp(counts.log_probability(n) - whole);
    };
    score += one.hosts * (flow(one.low) - flow(one.high + 1));
  }
  return score;
}

CountDistribution CountLikelihood::best(double inverse_k) const {
  if (ranges_.empty()) return {rough_mean_, inverse_k};
  const auto score = [&](double mean) { return log_mean_score({mean, inverse_k}); };
  constexpr double least_mean = 1e-30;
  double from = rough_mean_;
  double at_from = score(from);
  const bool upwards = at_from > 0;
  while (at_from != 0 && from > least_mean && from < greatest_mean_) {
    const double to = upwards ? std::min(4 * from, greatest_mean_) : from / 4;
    const double at_to = score(to);
    if ((at_to > 0) != upwards) {
      return {upwards ? bracketed_zero(score, from, to, at_from, at_to)
                      : bracketed_zero(score, to, from, at_to, at_from),
              inverse_k};
    }
    from = to;
    at_from = at_to;
  }
  return {from, inverse_k};
}

}  // namespace bracon
