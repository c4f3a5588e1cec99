#include "stats/conditional_counts.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace bracon::conditional {
namespace {

// The Euler-Maclaurin formula gives sums over j < count in constant time. Where b is large the
// terms bend too sharply near 0 for it, so the first ones are added one by one.
double terms_to_add(double count, double b) { return b > 0.01 ? std::min(count, 16.0) : 0; }

// The sums of j / (1 + jb) and of its square over j < x, up to a constant.
Slope smooth_ratios(double x, double b) {
  const double u = x * b;
  const double damping = 1 / (1 + u);
  const double term = x * damping;
  double first = 1.0 / 2 - u * (1.0 / 3 - u * (1.0 / 4 - u / 5));
  double second = 1.0 / 3 - u * (1.0 / 2 - u * (3.0 / 5 - u * 2 / 3));
  if (u > 1e-3) {
    const double logarithm = std::log1p(u);
    first = (u - logarithm) / (u * u);
    second = (u - 2 * logarithm + u * damping) / (u * u * u);
  }
  return {x * x * first - term / 2 + damping * damping / 12,
          x * x * x * second - term * term / 2 + term * damping * damping / 6};
}

// The sum of log(1 + jb) over j < x, up to a constant.
double smooth_logs(double x, double b) {
  const double u = x * b;
  const double logarithm = std::log1p(u);
  const double average = u > 1e-4 ? (1 + u) * logarithm / u - 1 : u * (0.5 - u * (2 - u) / 12);
  return x * average - logarithm / 2 + b / (12 * (1 + u));
}

double sum_of_logs(double count, double b) {
  if (b == 0) return 0;
  const double head = terms_to_add(count, b);
  double sum = smooth_logs(count, b) - smooth_logs(head, b);
  for (int j = 1; j < head; ++j) sum += std::log1p(j * b);
  return sum;
}

}  // namespace

Slope slope_of_frequencies(std::span<const double> frequencies, double alpha) {
  Slope slope;
  double above = 0;
  for (std::size_t x = frequencies.size(); x-- > 2;) {
    above += frequencies[x];
    const auto j = static_cast<double>(x - 1);
    const double term = j / (1 + j * alpha);
    slope += {above * term, above * term * term};
  }
  return slope;
}

Slope slope_of_sample(double size, double sum, double alpha) {
  if (sum < 2) return {};
  const double b = alpha / size;
  const double head = terms_to_add(sum, b);
  const Slope from = smooth_ratios(head, b);
  Slope sums = smooth_ratios(sum, b);
  sums += {-from.score, -from.information};
  for (int j = 1; j < head; ++j) {
    const double term = j / (1 + j * b);
    sums += {term, term * term};
  }
  return {-sums.score / size, -sums.information / (size * size)};
}

double poisson_information(double size, double sum) {
  return sum * (sum - 1) * (size - 1) / (2 * size * size);
}

void add_expected(double size, double sum, double alpha, std::span<double> frequencies) {
  const auto last = static_cast<std::size_t>(sum);
  if (size < 2) {
    if (last < frequencies.size()) frequencies[last] += size;
    return;
  }
  const auto next_over_this = [&](std::size_t count) {
    const auto x = static_cast<double>(count);
    return (sum - x) * (1 + x * alpha) / ((x + 1) * (size - 1 + (sum - x - 1) * alpha));
  };
  const std::size_t end = std::min(frequencies.size(), last + 1);

  double logarithm = std::log(size) + sum * std::log1p(-1 / size) +
                     sum_of_logs(sum, alpha / (size - 1)) - sum_of_logs(sum, alpha / size);
  std::size_t x = 0;
  for (; logarithm < -600 && x + 1 < end; ++x) logarithm += std::log(next_over_this(x));

  const double mean = sum / size;
  for (double frequency = std::exp(logarithm); x < end; ++x) {
    frequencies[x] += frequency;
    if (x == last || (frequency < 1e-30 && static_cast<double>(x) > mean)) break;
    frequency *= next_over_this(x);
  }
}

}  // namespace bracon::conditional
