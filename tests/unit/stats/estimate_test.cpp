#include "bracon/stats/estimate.hpp"

#include <gtest/gtest.h>
#include <numbers>

#include "bracon/random/stream.hpp"
#include "bracon/stats/pair_correlation.hpp"
#include "bracon/stats/survival.hpp"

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

TEST(Survival, FollowsTheProductLimitWithLostReplicates) {
  RunningSurvival running(10);
  running.extinct_at(2);
  running.last_seen_at(3);
  running.extinct_at(5);
  running.extinct_at(8);
  running.last_seen_at(10);
  const Survival survival = running.estimate();
  EXPECT_EQ(survival.lost, 1U);
  EXPECT_NEAR(survival.probability.value, 4.0 / 5 * 2 / 3 * 1 / 2, 1e-12);
  EXPECT_EQ(survival.probability.low, estimate_proportion(1, 5).low);
  EXPECT_EQ(survival.probability.high, estimate_proportion(2, 5).high);
  EXPECT_EQ(survival.median_time.value, 8);
  EXPECT_NEAR(survival.restricted_mean_time.value, 2 + 3 * 0.8 + 3 * 8.0 / 15 + 2 * 4.0 / 15,
              1e-12);
}

TEST(Survival, WithoutLossesAgreesWithPlainMeansAndShares) {
  RunningSurvival running(10);
  RunningMean times;
  for (const double time : {1, 4, 4, 6, 7, 7, 9, 10, 10, 10, 10, 10}) {
    time < 10 ? running.extinct_at(time) : running.last_seen_at(time);
    times.add(time);
  }
  const Survival survival = running.estimate();
  EXPECT_NEAR(survival.restricted_mean_time.low, times.estimate().low, 1e-12);
  EXPECT_NEAR(survival.curve.back().share.low, estimate_proportion(5, 12).low, 1e-12);
  EXPECT_TRUE(std::isinf(survival.median_time.high));
}

TEST(Survival, IsUnknownWhenAllAreLost) {
  RunningSurvival running(10);
  running.last_seen_at(-1);
  running.last_seen_at(4);
  const Survival survival = running.estimate();
  EXPECT_FALSE(survival.probability.has_value());
  EXPECT_EQ(survival.probability.half_width(), 0.5);
  EXPECT_FALSE(survival.restricted_mean_time.has_value());
}

TEST(PairCorrelation, IsOneAtRandomAndShowsTwins) {
  constexpr std::size_t n = 1500;
  const Stream random(2);
  std::vector<double> x, y, twin_x;
  for (std::size_t i = 0; i < n; ++i) {
    x.push_back(10 * random("x").uniform(i));
    y.push_back(10 * random("y").uniform(i));
    twin_x.push_back(x[i] + (x[i] < 5 ? 0.01 : -0.01));
  }
  PairCorrelation alone(10, 1.6);
  alone.add({x, y}, {x, y});
  PairCorrelation twins(10, 1.6);
  twins.add({x, y}, {twin_x, y});

  const auto pairs_in = [&](double r) { return n * n / 100.0 * 2 * std::numbers::pi * r * 0.05; };
  for (std::size_t i = 0; i < PairCorrelation::rings; ++i) {
    EXPECT_NEAR(alone.values()[i], 1, 4.5 * std::sqrt(2 / pairs_in(alone.distances()[i]))) << i;
  }
  EXPECT_NEAR(twins.values()[0], 1 + n / pairs_in(0.025), 4 * std::sqrt(2 / pairs_in(0.025)));
}

}  // namespace
}  // namespace bracon
