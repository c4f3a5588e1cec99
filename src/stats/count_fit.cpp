#include "bracon/stats/count_fit.hpp"

#include <algorithm>
#include <cmath>

#include "stats/count_likelihood.hpp"
#include "stats/count_special.hpp"

namespace bracon {
namespace {

/// Half the 95% point of chi-square with one degree of freedom.
constexpr double profile_drop = 3.841458820694124 / 2;

/// The log-likelihood along 1/k, with the mean at its best.
class InverseKProfile {
 public:
  explicit InverseKProfile(const CountSample& sample) : likelihood_(sample) {
    // Past 1e6 a truncated distribution no longer differs from its limit.
    const double last = sample.truncated() || sample.censored() ? 1e6 : 1e18;
    grid_ = {0, 1e-3 / (1 + likelihood_.rough_mean())};
    while (grid_.back() < last) grid_.push_back(std::min(8 * grid_.back(), last));
  }

  const CountLikelihood& likelihood() const { return likelihood_; }
  double last() const { return grid_.back(); }
  double height(double a) const { return likelihood_.log_likelihood(likelihood_.best(a)); }
  double slope(double a) const { return likelihood_.inverse_k_score(likelihood_.best(a)); }

  /// Complete counts have one maximum. Nothing promises that of others, so all of 1/k is scanned.
  double summit() const {
    std::vector<double> peaks;
    double before = slope(0);
    if (!(before > 0)) peaks.push_back(0);
    for (std::size_t i = 1; i < grid_.size(); ++i) {
      const double after = slope(grid_[i]);
      if (before > 0 && after <= 0) {
        peaks.push_back(bracketed_zero([&](double a) { return slope(a); }, grid_[i - 1], grid_[i],
                                       before, after));
      }
      before = after;
    }
    if (peaks.empty() || before > 0) peaks.push_back(last());
    return *std::max_element(peaks.begin(), peaks.end(),
                             [&](double a, double b) { return height(a) < height(b); });
  }

  /// Where the profile first falls to `level` on one side of `top`; 0 or infinity if it never does.
  double edge(double top, double level, bool upwards) const {
    const auto excess = [&](double a) { return height(a) - level; };
    double inside = top;
    for (std::size_t i = 0; i < grid_.size(); ++i) {
      const double outside = grid_[upwards ? i : grid_.size() - 1 - i];
      if (upwards ? outside <= top : outside >= top) continue;
      if (excess(outside) < 0) {
        const double low = std::min(inside, outside);
        const double high = std::max(inside, outside);
        return bracketed_zero(excess, low, high, excess(low), excess(high));
      }
      inside = outside;
    }
    return upwards ? CountDistribution::unbounded : 0;
  }

  /// Of 1/k, from the curvature at the maximum.
  double standard_error(double top) const {
    const double step = 1e-4 * (top + 1 / (1 + likelihood_.rough_mean()));
    const double below = std::max(top - step, 0.0);
    return std::sqrt((top + step - below) / (slope(below) - slope(top + step)));
  }

 private:
  CountLikelihood likelihood_;
  std::vector<double> grid_;
};

DistributionFit distribution_fit(const CountSample& sample, const CountLikelihood& likelihood,
                                 double inverse_k, int parameters) {
  DistributionFit fit;
  fit.counts = likelihood.best(inverse_k);
  fit.log_likelihood = likelihood.log_likelihood(fit.counts);
  fit.aic = 2 * parameters - 2 * fit.log_likelihood;
  fit.hosts_before_truncation =
      sample.hosts() * std::exp(-fit.counts.log_probability(sample.lowest, sample.highest));
  fit.goodness = goodness_of_fit(sample, fit.counts, parameters);
  return fit;
}

/// Every host may have the lowest count, or every host the highest: the mean has no maximum.
bool all_at_one_end(const CountSample& sample) {
  return sample.classes.back().low == sample.lowest ||
         std::all_of(sample.classes.begin(), sample.classes.end(),
                     [&](const CountClass& one) { return one.high == sample.highest; });
}

/// With two classes that cover every count, such as 0 and 1+, a mean fits exactly at any k.
bool is_dichotomy(const CountSample& sample) {
  const auto& classes = sample.classes;
  return classes.size() == 2 && classes[0].low == sample.lowest &&
         classes[0].high + 1 == classes[1].low && classes[1].high == sample.highest;
}

/// A variance equal to the mean puts the maximum exactly at 1/k = 0, and rounding must not move it.
bool no_excess_variance(const CountSample& sample) {
  if (sample.censored() || sample.truncated()) return false;
  const double n = sample.hosts();
  return sample.variance() * (n - 1) / n <= sample.mean() * (1 + 1e-13);
}

}  // namespace

CountFit fit_count_sample(const CountSample& sample) {
  CountFit fit;
  const bool all_zero = sample.mean() == 0 && !sample.truncated();
  if (all_at_one_end(sample) && !all_zero) return fit;

  const InverseKProfile profile(sample);
  fit.poisson = distribution_fit(sample, profile.likelihood(), 0, 1);
  const bool flat = all_zero || sample.hosts() == 1 || is_dichotomy(sample);
  const double top = flat || no_excess_variance(sample) ? 0 : profile.summit();
  fit.negative_binomial = distribution_fit(sample, profile.likelihood(), top, 2);
  if (flat) return fit;

  const double height = fit.negative_binomial.log_likelihood;
  fit.k = 1 / top;
  fit.k_low = 1 / profile.edge(top, height - profile_drop, true);
  fit.k_high = 1 / profile.edge(top, height - profile_drop, false);
  fit.likelihood_ratio = std::max(0.0, 2 * (height - fit.poisson.log_likelihood));
  // Under the Poisson the statistic is 0 half of the time, and otherwise chi-square.
  fit.p_poisson = top == 0 ? 1 : chi_square_tail(fit.likelihood_ratio, 1) / 2;

  if (top == 0) {
    fit.maximum = CountFit::Maximum::poisson;
  } else if (fit.negative_binomial.counts.mean > profile.likelihood().greatest_mean() / 2) {
    fit.maximum = CountFit::Maximum::unbounded_mean;
  } else if (top == profile.last()) {
    fit.maximum = CountFit::Maximum::log_series;
    fit.k = 0;
  } else {
    fit.maximum = CountFit::Maximum::interior;
    fit.k_standard_error = profile.standard_error(top) * fit.k * fit.k;
  }
  return fit;
}

}  // namespace bracon
