#include "bracon/stats/estimate.hpp"

#include <algorithm>

namespace bracon {

void RunningMean::add(double value) {
  const double step = value - mean_;
  mean_ += step / static_cast<double>(++count_);
  squares_ += step * (value - mean_);
}

double RunningMean::variance() const {
  return count_ > 1 ? squares_ / static_cast<double>(count_ - 1) : not_estimated;
}

Estimate RunningMean::estimate(double confidence) const {
  if (count_ < 2) return {.value = mean(), .units = count_};
  const auto n = static_cast<double>(count_);
  const double reach = student_critical(confidence, n - 1) * std::sqrt(variance() / n);
  return {mean_, mean_ - reach, mean_ + reach, count_};
}

double RunningMean::p_zero() const {
  const auto n = static_cast<double>(count_);
  const double t = mean_ / std::sqrt(variance() / n);
  return std::isfinite(t) ? student_p(t, n - 1) : not_estimated;
}

Estimate wilson_interval(double share, double trials, double confidence) {
  const double pull = std::pow(normal_critical(confidence), 2) / trials;
  const double centre = (share + pull / 2) / (1 + pull);
  const double reach = std::sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
  return {share, share > 0 ? centre - reach : 0, share < 1 ? centre + reach : 1,
          static_cast<std::uint64_t>(trials)};
}

Estimate estimate_proportion(std::uint64_t successes, std::uint64_t trials, double confidence) {
  if (trials == 0) return {};
  const auto n = static_cast<double>(trials);
  return wilson_interval(static_cast<double>(successes) / n, n, confidence);
}

void RunningRatio::add(double numerator, double denominator) {
  if (batches_.size() < max_batches) batches_.emplace_back();
  Sums& batch = batches_[count_++ % max_batches];
  batch.numerator += numerator;
  batch.denominator += denominator;
}

RunningRatio::Sums RunningRatio::total() const {
  Sums all;
  for (const Sums& batch : batches_) {
    all.numerator += batch.numerator;
    all.denominator += batch.denominator;
  }
  return all;
}

double RunningRatio::value() const {
  const Sums all = total();
  return all.denominator > 0 ? all.numerator / all.denominator : not_estimated;
}

Estimate RunningRatio::estimate(double confidence, Scale scale) const {
  Estimate result{.value = value(), .units = count_};
  if (!result.has_value() || batches_.size() < 2) return result;

  const Sums all = total();
  std::vector<double> without;
  without.reserve(batches_.size());
  for (const Sums& batch : batches_) {
    const double rest = all.denominator - batch.denominator;
    if (rest <= 0) return result;
    without.push_back((all.numerator - batch.numerator) / rest);
  }
  const double least = std::min(result.value, *std::min_element(without.begin(), without.end()));
  const bool on_logs = scale == Scale::log1p && least > -1 + 1e-9;

  RunningMean spread;
  for (const double ratio : without) spread.add(on_logs ? std::log1p(ratio) : ratio);
  const auto n = static_cast<double>(without.size());
  const double error = (n - 1) * std::sqrt(spread.variance() / n);
  const double reach = student_critical(confidence, n - 1) * error;
  result.low = on_logs ? std::expm1(std::log1p(result.value) - reach) : result.value - reach;
  result.high = on_logs ? std::expm1(std::log1p(result.value) + reach) : result.value + reach;
  return result;
}

}  // namespace bracon
