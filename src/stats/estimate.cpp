#include "bracon/stats/estimate.hpp"

#include "bracon/stats/jackknife.hpp"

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
  const Sums all = total();
  LeaveOneOut values{value(), {}};
  for (std::size_t i = 0; i < batches_.size(); ++i) {
    const double rest = all.denominator - batches_[i].denominator;
    values.without[i] = rest > 0 ? (all.numerator - batches_[i].numerator) / rest : not_estimated;
  }
  Estimate result = scale == Scale::log1p ? estimate_on_log1p_scale(values, confidence)
                                          : values.estimate(confidence);
  result.units = count_;
  return result;
}

}  // namespace bracon
