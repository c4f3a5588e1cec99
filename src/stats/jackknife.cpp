#include "bracon/stats/jackknife.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

double to_log1p(double x) { return std::log1p(x); }

bool is_above_minus_one(const LeaveOneOut& values) {
  double least = values.value;
  for (const auto& entry : values.without) least = std::min(least, entry.second);
  return least > -1 + 1e-9;
}

}  // namespace

double LeaveOneOut::without_batch(std::size_t batch) const {
  const auto found = without.find(batch);
  return found == without.end() ? value : found->second;
}

LeaveOneOut LeaveOneOut::transformed(double (*function)(double)) const {
  LeaveOneOut result{function(value), without, most_freedom};
  for (auto& entry : result.without) entry.second = function(entry.second);
  return result;
}

double LeaveOneOut::standard_error() const {
  RunningMean spread;
  for (const auto& entry : without) spread.add(entry.second);
  const auto n = static_cast<double>(without.size());
  return (n - 1) * std::sqrt(spread.variance() / n);
}

double LeaveOneOut::degrees_of_freedom() const {
  return std::min(static_cast<double>(without.size()) - 1, most_freedom);
}

Estimate LeaveOneOut::estimate(double confidence) const {
  const double error = standard_error();
  if (!std::isfinite(error)) return {.value = value, .units = without.size()};
  const double reach = student_critical(confidence, degrees_of_freedom()) * error;
  return {value, value - reach, value + reach, without.size()};
}

Estimate LeaveOneOut::estimate_on_scale(double (*to)(double), double (*from)(double),
                                        double confidence) const {
  const Estimate scaled = transformed(to).estimate(confidence);
  return {value, from(scaled.low), from(scaled.high), scaled.units};
}

double LeaveOneOut::p(double hypothesis) const {
  const double t = (value - hypothesis) / standard_error();
  return std::isfinite(t) ? student_p(t, degrees_of_freedom()) : not_estimated;
}

void RatioByReplicate::add(std::uint64_t replicate, double numerator, double denominator) {
  Sums& batch = batches_[batch_of(replicate)];
  batch.numerator += numerator;
  batch.denominator += denominator;
  ++count_;
}

LeaveOneOut RatioByReplicate::leave_one_out() const {
  const auto ratio = [](double numerator, double denominator) {
    return denominator > 0 ? numerator / denominator : not_estimated;
  };
  Sums all;
  for (const auto& entry : batches_) {
    all.numerator += entry.second.numerator;
    all.denominator += entry.second.denominator;
  }
  LeaveOneOut result{ratio(all.numerator, all.denominator), {}};
  double squares = 0;
  double fourth_powers = 0;
  for (const auto& [index, batch] : batches_) {
    const double rest = all.denominator - batch.denominator;
    result.without[index] = ratio(all.numerator - batch.numerator, rest);
    const double leverage = ratio(batch.denominator, rest);
    squares += leverage * leverage;
    fourth_powers += std::pow(leverage, 4);
  }
  // Satterthwaite's count for a sum of squares with these weights. It is n - 1 for equal ones, and
  // the allowance leaves it so for those that are nearly equal.
  constexpr double allowance = 1.25;
  if (fourth_powers > 0) {
    const auto n = static_cast<double>(batches_.size());
    result.most_freedom =
        std::max(1.0, allowance * (n - 1) / n * squares * squares / fourth_powers);
  }
  return result;
}

double RatioByReplicate::effective_batches() const {
  double sum = 0;
  double squares = 0;
  for (const auto& entry : batches_) {
    sum += entry.second.denominator;
    squares += entry.second.denominator * entry.second.denominator;
  }
  return squares > 0 ? sum * sum / squares : 0;
}

Estimate estimate_on_log1p_scale(const LeaveOneOut& values, double confidence) {
  if (!is_above_minus_one(values)) return values.estimate(confidence);
  return values.estimate_on_scale(
      to_log1p, [](double x) { return std::expm1(x); }, confidence);
}

double p_on_log1p_scale(const LeaveOneOut& values, double hypothesis) {
  if (!is_above_minus_one(values)) return values.p(hypothesis);
  return values.transformed(to_log1p).p(to_log1p(hypothesis));
}

}  // namespace bracon
