#include "bracon/stats/count_distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stats/count_special.hpp"

namespace bracon {
namespace {

/// (x - log(1 + x)) / x^2, which is 1/2 at 0. The caller knows 1 + x better than the sum does.
double log_curvature(double x, double one_plus_x) {
  if (std::abs(x) > 0.25) return (x - std::log(one_plus_x)) / x / x;
  const double u = x / (2 + x);  // log(1 + x) = 2 artanh(u)
  double series = 0;
  for (int odd = 21; odd >= 3; odd -= 2) series = series * u * u + 1.0 / odd;
  return (1 - 2 * u * series / (2 + x)) / (2 + x);
}

/// What Stirling's formula lacks of log(x!), as a function of 1/x.
double stirling_error(double inverse) {
  if (inverse > 1.0 / 16) {
    const double x = 1 / inverse;
    return std::log(std::tgamma(x + 1) / std::sqrt(2 * std::numbers::pi * x) / std::pow(x, x) *
                    std::exp(x));
  }
  const double s = inverse * inverse;
  return inverse * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188))));
}

/// The sum of j / (1 + a j) over j < n: the first terms as they are, then by Euler-Maclaurin.
double rising_sum(double n, double a) {
  constexpr int direct = 32;
  double sum = 0;
  for (int j = 1; j < direct && j < n; ++j) sum += j / (1 + a * j);
  if (n <= direct) return sum;
  const auto up_to = [a](double x) {
    const double w = 1 / (1 + a * x);
    const double s = a * w * a * w;
    return x * x * log_curvature(a * x, 1 + a * x) - x * w / 2 +
           w * w * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s / 240)));
  };
  return sum + up_to(n) - up_to(direct);
}

/// Sums the classes from `first` to `last`, along which the probabilities should mostly fall.
double log_class_sum(const CountDistribution& counts, double first, double last) {
  const double a = counts.inverse_k;
  const double odds = counts.mean / (1 + a * counts.mean);
  const auto next_over = [&](double n) { return odds * (1 + a * n) / (n + 1); };
  double n = first;
  double term = 1;
  double sum = 1;
  for (int terms = 0; n != last && term > 1e-17 * sum && terms < 100'000; ++terms) {
    term *= last > first ? next_over(n) : 1 / next_over(n - 1);
    n += last > first ? 1 : -1;
    sum += term;
  }
  return counts.log_probability(first) + std::log(sum);
}

}  // namespace

double CountDistribution::probability(double count) const {
  return std::exp(log_probability(count));
}

// The saddle-point form of C. Loader, "Fast and accurate computation of binomial probabilities"
// (2000), in which no large terms cancel, rewritten in 1/k.
double CountDistribution::log_probability(double count) const {
  const double a = inverse_k;
  const double n = count;
  if (n == 0) return a * mean < 1e-17 ? -mean : -std::log1p(a * mean) / a;
  if (mean == 0) return -unbounded;
  const double ratio = (1 + a * n) / (1 + a * mean);
  const double excess = (n - mean) / (1 + a * mean);
  const double deviance =
      excess * excess *
      (a * log_curvature(a * excess, ratio) + log_curvature(-excess / n, ratio * mean / n) / n);
  return stirling_error(a / (1 + a * n)) - stirling_error(a) - stirling_error(1 / n) - deviance -
         0.5 * std::log(2 * std::numbers::pi * n * (1 + a * n));
}

double CountDistribution::log_probability(double low, double high) const {
  if (low == high) return log_probability(low);
  if (mean == 0) return low == 0 ? 0 : -unbounded;
  if (high == unbounded && low <= 1)
    return low == 0 ? 0 : std::log(-std::expm1(log_probability(0)));
  if (high - low > 16) {
    // Subtract the tails on the side where they are small.
    const double from_low = count_tail(*this, low, CountSide::from);
    const double chance = from_low < 0.5 ? from_low - count_tail(*this, high + 1, CountSide::from)
                                         : count_tail(*this, high + 1, CountSide::below) -
                                               count_tail(*this, low, CountSide::below);
    if (chance > 1e-280) return std::log(chance);
  }
  const double mode = mean * (1 - inverse_k);
  return high <= mode ? log_class_sum(*this, high, low) : log_class_sum(*this, low, high);
}

double CountDistribution::inverse_k_score(double count) const {
  const double x = inverse_k * mean;
  // (log(1 + x) - x / (1 + x)) / x^2
  const double bend = log_curvature(-x / (1 + x), 1 / (1 + x)) / (1 + x) / (1 + x);
  return rising_sum(count, inverse_k) - count * mean / (1 + x) + mean * mean * bend;
}

}  // namespace bracon
