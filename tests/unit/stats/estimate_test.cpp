#include "bracon/stats/estimate.hpp"

#include <gtest/gtest.h>
#include <numbers>

#include "bracon/random/stream.hpp"

namespace bracon {
namespace {

TEST(RunningMean, GivesStudentsIntervalAndTest) {
  // With two values Student's distribution is Cauchy's.
  RunningMean mean;
  mean.add(1);
  EXPECT_FALSE(mean.estimate().has_interval());
  mean.add(3);
  EXPECT_NEAR(mean.estimate().high, 2 + std::tan(0.475 * std::numbers::pi), 1e-9);
  EXPECT_NEAR(mean.p_zero(), 1 - 2 * std::atan(2) / std::numbers::pi, 1e-12);
}

TEST(Proportion, EndsAreWhereTheScoreTestJustRejects) {
  const Estimate share = estimate_proportion(3, 20);
  for (const double p : {share.low, share.high}) {
    EXPECT_NEAR(std::abs(0.15 - p) / std::sqrt(p * (1 - p) / 20), 1.959964, 1e-6);
  }
  EXPECT_EQ(estimate_proportion(0, 20).low, 0);
  EXPECT_EQ(estimate_proportion(20, 20).high, 1);
  EXPECT_FALSE(estimate_proportion(0, 0).has_value());
}

TEST(RunningRatio, WithEqualDenominatorsIsAMean) {
  RunningMean mean;
  RunningRatio ratio;
  for (const double value : {2.0, 7.0, 1.0, 8.0, 3.0}) {
    mean.add(value);
    ratio.add(4 * value, 4);
  }
  EXPECT_NEAR(ratio.estimate().low, mean.estimate().low, 1e-12);
  EXPECT_NEAR(ratio.estimate().high, mean.estimate().high, 1e-12);
}

TEST(RunningRatio, BatchesKeepTheStandardError) {
  const Stream random(1);
  constexpr std::uint64_t n = 10'000;
  RunningRatio ratio;
  for (std::uint64_t i = 0; i < n; ++i) ratio.add(random.uniform(i), 1);
  EXPECT_EQ(ratio.estimate().units, n);
  const double expected = 1.97 * std::sqrt(1.0 / 12 / n);
  EXPECT_NEAR(ratio.estimate().half_width() / expected, 1, 4 / std::sqrt(2.0 * max_batches));
}

}  // namespace
}  // namespace bracon
