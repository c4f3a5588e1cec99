#include "bracon/stats/count_distribution.hpp"

#include <gtest/gtest.h>
#include <cmath>

#include "bracon/stats/least_squares.hpp"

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

TEST(LeastSquares, GivesTheTextbookErrorsOfAStraightLine) {
  // y = 1.1 + 1.1 x leaves 2.7 on 2 degrees of freedom; the x have mean 1.5 and squares 5.
  const LeastSquares line{
      [](const std::vector<double>& p) {
        return std::vector{1 - p[0], 3 - p[0] - p[1], 2 - p[0] - 2 * p[1], 5 - p[0] - 3 * p[1]};
      },
      {-9, -9},
      {9, 9}};
  const Descent end = descend(line, {0, 0}, 50);
  EXPECT_TRUE(end.converged);
  EXPECT_NEAR(end.point[1], 1.1, 1e-6);
  const Uncertainty errors = uncertainty_at(line, end.point);
  EXPECT_NEAR(errors.standard_errors[1], std::sqrt(1.35 / 5), 1e-8);
  EXPECT_NEAR(errors.standard_errors[0], std::sqrt(1.35 * (0.25 + 2.25 / 5)), 1e-8);
}

TEST(LeastSquares, FollowsRosenbrocksValleyToItsEndOrToABound) {
  LeastSquares valley{[](const std::vector<double>& p) {
                        return std::vector{10 * (p[1] - p[0] * p[0]), 1 - p[0]};
                      },
                      {-9, -9},
                      {9, 9}};
  EXPECT_FALSE(descend(valley, {-1.2, 1}, 2).converged);
  EXPECT_NEAR(descend(valley, {-1.2, 1}, 200).point[1], 1, 1e-8);
  valley.high[0] = 0.5;
  const Descent end = descend(valley, {-1.2, 1}, 200);
  EXPECT_TRUE(end.converged);
  EXPECT_NEAR(end.point[1], 0.25, 1e-6);
  EXPECT_EQ(uncertainty_at(valley, end.point).on_bound, (std::vector{true, false}));
}

}  // namespace
}  // namespace bracon
