#include "bracon/stats/survival.hpp"

#include <algorithm>

namespace bracon {
namespace {

// The first time at which one edge of the curve's band is at or below a half.
double time_of_half(const std::vector<Survival::Step>& curve, double Estimate::*edge) {
  for (const Survival::Step& step : curve) {
    if (step.share.*edge <= 0.5 + 1e-12) return step.time;
  }
  return std::numeric_limits<double>::infinity();
}

Estimate median_of_curve(const std::vector<Survival::Step>& curve, std::uint64_t total) {
  Estimate median{.units = total};
  if (const double time = time_of_half(curve, &Estimate::value); std::isfinite(time)) {
    median.value = time;
  }
  if (const double time = time_of_half(curve, &Estimate::low); std::isfinite(time) && total > 1) {
    median.low = time;
    median.high = time_of_half(curve, &Estimate::high);
  }
  return median;
}

}  // namespace

Survival RunningSurvival::estimate() const {
  Survival result;
  for (const auto& [time, fates] : fates_) {
    result.extinct += fates.extinct;
    (time < end_ ? result.lost : result.persisted) += fates.censored;
  }
  const std::uint64_t total = result.extinct + result.lost + result.persisted;
  if (total == 0) return result;

  // The band is Wilson's, for the number of trials that would give Greenwood's variance.
  auto at_risk = static_cast<double>(total);
  double share = 1;
  double greenwood = 0;
  double trials = at_risk;
  for (const auto& [time, fates] : fates_) {
    if (time > 0 && result.curve.empty()) result.curve.push_back({0, wilson_interval(1, at_risk)});
    const auto extinct = static_cast<double>(fates.extinct);
    share *= 1 - extinct / at_risk;
    if (share == 1) {
      trials = at_risk;
    } else if (share > 0) {
      greenwood += extinct / (at_risk * (at_risk - extinct));
      trials = (1 - share) / (share * greenwood);
    }
    if (time >= 0) result.curve.push_back({time, wilson_interval(share, trials)});
    at_risk -= extinct + static_cast<double>(fates.censored);
  }

  const bool known_to_end = share == 0 || fates_.rbegin()->first >= end_;
  result.probability = {known_to_end ? share : not_estimated,
                        estimate_proportion(result.persisted, total).low,
                        estimate_proportion(result.persisted + result.lost, total).high, total};
  result.median_time = median_of_curve(result.curve, total);
  if (known_to_end) result.restricted_mean_time = restricted_mean(result.curve, total);
  return result;
}

Survival RunningSurvival::bounds() const {
  RunningSurvival died(end_);
  RunningSurvival lasted(end_);
  for (const auto& [time, fates] : fates_) {
    Fates& then = died.fates_[std::max(time, 0.0)];
    then.extinct += fates.extinct;
    (time < end_ ? then.extinct : then.censored) += fates.censored;
    if (fates.extinct > 0) lasted.fates_[time].extinct += fates.extinct;
    if (fates.censored > 0) lasted.fates_[end_].censored += fates.censored;
  }
  const Survival worst = died.estimate();
  const Survival best = lasted.estimate();
  const auto between = [](const Estimate& low, const Estimate& high, double otherwise) {
    const double upper = std::isnan(high.high) ? otherwise : high.high;
    return Estimate{low.value == high.value ? low.value : not_estimated,
                    std::isnan(low.low) ? low.value : low.low, upper, low.units};
  };
  Survival result = estimate();
  result.probability = between(worst.probability, best.probability, 1);
  result.median_time =
      between(worst.median_time, best.median_time, std::numeric_limits<double>::infinity());
  result.restricted_mean_time =
      between(worst.restricted_mean_time, best.restricted_mean_time, end_);
  return result;
}

// The area under the curve. Without losses its interval is Student's for min(time, end).
Estimate RunningSurvival::restricted_mean(const std::vector<Survival::Step>& curve,
                                          std::uint64_t total) const {
  double area = 0;
  double variance = 0;
  double until = end_;
  double at_risk = 0;
  for (std::size_t left = curve.size(); left > 0; --left) {
    const auto* step = &curve[left - 1];
    area += step->share.value * (until - step->time);
    until = step->time;
    const auto found = fates_.find(step->time);
    if (found == fates_.end()) continue;
    const auto extinct = static_cast<double>(found->second.extinct);
    at_risk += extinct + static_cast<double>(found->second.censored);
    if (at_risk > extinct) variance += area * area * extinct / (at_risk * (at_risk - extinct));
  }
  if (variance == 0) return {.value = area, .units = total};
  const auto n = static_cast<double>(total);
  const double reach =
      student_critical(default_confidence, n - 1) * std::sqrt(variance * n / (n - 1));
  return {area, std::max(0.0, area - reach), std::min(end_, area + reach), total};
}

}  // namespace bracon
