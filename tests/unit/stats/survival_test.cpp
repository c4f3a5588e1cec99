#include "bracon/stats/survival.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace bracon {
namespace {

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

}  // namespace
}  // namespace bracon
