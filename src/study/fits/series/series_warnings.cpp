#include "study/fits/series/series_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bracon/core/text.hpp"

namespace bracon::study {
namespace {

template <class Test>
std::string keys_where(const SeriesFit& fit, Test test) {
  std::vector<std::string> keys;
  for (const FittedValue& estimate : fit.estimates) {
    if (test(estimate)) keys.push_back(estimate.key);
  }
  return quoted_list(keys, "and");
}

/// Between neighbours in time, about 0 rather than about their mean: a steady miss counts too.
double lag_one_correlation(const std::vector<double>& residuals) {
  double products = 0;
  double squares = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    squares += residuals[i] * residuals[i];
    if (i > 0) products += residuals[i] * residuals[i - 1];
  }
  return products / squares;
}

/// The sum of squares that a constant for each series leaves.
double sum_about_means(const SeriesFit& fit) {
  double sum = 0;
  for (const FittedSeries& series : fit.series) {
    RunningMean values;
    for (const double value : series.observed) {
      values.add(fit.log ? std::log(value + fit.log_offset) : value);
    }
    if (values.count() > 1) sum += values.variance() * (values.count() - 1);
  }
  return sum;
}

void warn_of_residuals(const SeriesFit& fit, std::vector<std::string>& warnings) {
  if (fit.sum_of_squares >= sum_about_means(fit)) {
    warnings.emplace_back(
        "The model fits no better than a constant would. Check the starting values, the fixed "
        "values and the units.");
  }
  for (const FittedSeries& series : fit.series) {
    if (fit.log && fit.log_offset == 0 &&
        std::find(series.fitted.begin(), series.fitted.end(), 0) != series.fitted.end()) {
      warnings.push_back(fmt::format(
          "The fitted {} reaches 0, which has no logarithm; check its initial value, or give "
          "--log-offset.",
          series.variable));
    }
    const double correlation = lag_one_correlation(series.residual);
    if (fit.converged && correlation > 2 / std::sqrt(series.residual.size())) {
      warnings.push_back(fmt::format(
          "The residuals of {} run in streaks (lag-1 correlation {:.2f}), so the standard errors "
          "are too small.",
          in_quotes(series.column), correlation));
    }
  }
}

}  // namespace

std::vector<std::string> series_warnings(const SeriesFit& fit, double data_norm) {
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& keys, std::string_view doubt) {
    if (!keys.empty()) warnings.push_back(fmt::format("{}: {}", keys, doubt));
  };
  if (!fit.converged) {
    warnings.emplace_back(
        "The fit did not converge: these are the best values seen, not estimates. Give starting "
        "values nearer the data with --set, bounds with --free KEY=LOW:HIGH, or more --starts.");
  }
  warn(keys_where(fit, [](const auto& one) { return !one.identifiable; }),
       "cannot be identified, since other values fit these data as well. Free fewer values, or "
       "observe another variable.");
  warn(keys_where(fit, [](const auto& one) { return one.on_bound; }),
       "on a bound, where there is no standard error; those of the others take it as known.");
  warn(keys_where(fit, [](const auto& one) { return one.standard_error > std::abs(one.value); }),
       "poorly determined, with a standard error larger than the estimate.");
  if (fit.degrees_of_freedom == 0) {
    warnings.emplace_back("No observation is left over to estimate the standard errors.");
  }
  if (fit.converged && fit.starts > 1 && fit.starts_at_best == 1) {
    warnings.emplace_back(
        "Only one start reached this minimum, so a better one may exist; try more --starts.");
  }
  const bool exact = std::sqrt(fit.sum_of_squares) < 1e-6 * data_norm;
  if (!exact) warn_of_residuals(fit, warnings);
  return warnings;
}

}  // namespace bracon::study
