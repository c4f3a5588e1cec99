#include "bracon/stats/count_distribution.hpp"

#include <gtest/gtest.h>
#include <cmath>

namespace bracon {
namespace {

/// The textbook product, term by term, in extended precision.
long double plain_log_probability(int n, long double mean, long double a) {
  long double sum = a == 0 ? -mean : -std::log1p(a * mean) / a;
  for (int j = 0; j < n; ++j) sum += std::log(mean * (1 + a * j) / (1 + a * mean) / (j + 1));
  return sum;
}

template <class Check>
void for_each_count_distribution(const Check& check) {
  for (const double mean : {0.01, 1.5, 80.0}) {
    for (const double a : {0.0, 1e-15, 1e-9, 1e-4, 0.05, 1.0, 100.0}) {
      SCOPED_TRACE(testing::Message() << "mean " << mean << ", 1/k " << a);
      check(CountDistribution{mean, a});
    }
  }
}

TEST(CountDistribution, MatchesTheProductFormThroughThePoissonLimit) {
  for_each_count_distribution([](const CountDistribution& counts) {
    for (const int n : {0, 1, 2, 15, 17, 80, 700}) {
      const double plain = plain_log_probability(n, counts.mean, counts.inverse_k);
      EXPECT_NEAR(counts.log_probability(n), plain, 1e-13 * (1 - plain)) << n;
    }
  });
}

TEST(CountDistribution, ScoreIsTheDerivativeOfTheProductForm) {
  for_each_count_distribution([](const CountDistribution& counts) {
    for (const int n : {0, 1, 5, 33, 700}) {
      const long double step = 1e-5L * (counts.inverse_k + 1 / (1 + n + counts.mean));
      const double slope = (plain_log_probability(n, counts.mean, counts.inverse_k + step) -
                            plain_log_probability(n, counts.mean, counts.inverse_k - step)) /
                           (2 * step);
      EXPECT_NEAR(counts.inverse_k_score(n), slope, 1e-8 * (1 + std::abs(slope))) << n;
    }
  });
}

TEST(CountDistribution, RangesAreSumsEvenWhereDoublesUnderflow) {
  for_each_count_distribution([](const CountDistribution& counts) {
    for (const int low : {0, 3, 60, 400}) {
      long double sum = 0;
      for (int n = low; n <= low + 30; ++n) {
        sum += std::exp(static_cast<long double>(counts.log_probability(n)));
      }
      const double plain = std::log(sum);
      EXPECT_NEAR(counts.log_probability(low, low + 30), plain, 1e-11 * (1 - plain)) << low;
    }
    const double below = std::exp(counts.log_probability(0, 4));
    EXPECT_NEAR(below + std::exp(counts.log_probability(5, counts.unbounded)), 1, 1e-13);
  });
}

}  // namespace
}  // namespace bracon
