#include "bracon/stats/stability.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "bracon/stats/drift.hpp"

namespace bracon {
namespace {

// A return to 100 without noise: log(N / 100) is multiplied by `slope` in each generation.
std::vector<double> returning(double start, double slope) {
  std::vector<double> sizes(12);
  for (double& size : sizes) {
    size = 100 * std::exp(start);
    start *= slope;
  }
  return sizes;
}

TEST(RunningStability, RealEigenvaluesHaveNoPeriodOrAPeriodOfTwo) {
  for (const double slope : {0.7, -0.7}) {
    RunningStability stability(1);
    for (int r = 0; r < 4; ++r) stability.add(r, {returning(r - 1.5, slope)});
    const MeasuredStability found = stability.estimate();
    EXPECT_NEAR(found.modulus.estimate.value, 0.7, 1e-8);
    EXPECT_EQ(found.period.estimate.value, slope < 0 ? 2 : INFINITY);
  }
}

TEST(RunningStability, ZerosBreakThePairsAndExtinctReplicatesAddNothing) {
  RunningStability stability(1);
  for (int r = 0; r < 4; ++r) {
    std::vector<double> sizes = returning(r + 1, 0.5);
    sizes[3] = sizes[11] = 0;
    stability.add(2 * r, {sizes});
    stability.add(2 * r + 1, {std::vector<double>(12)});
  }
  const MeasuredStability found = stability.estimate();
  EXPECT_EQ(found.replicates, 4);
  EXPECT_EQ(found.generations, 40);
  EXPECT_NEAR(found.modulus.estimate.value, 0.5, 1e-8);
  EXPECT_TRUE(found.sd_log[0].values.without.contains(6));
  EXPECT_FALSE(found.sd_log[0].values.without.contains(1));
}

TEST(RunningStability, ConstantAndProportionalPopulationsChangeNothing) {
  RunningStability stability(3);
  for (int r = 0; r < 4; ++r) {
    const std::vector<double> sizes = returning(r - 1.5, 0.8);
    std::vector<double> twice = sizes;
    for (double& size : twice) size *= 2;
    stability.add(r, {sizes, std::vector<double>(12, 7), twice});
  }
  const MeasuredStability found = stability.estimate();
  EXPECT_NEAR(found.modulus.estimate.value, 0.8, 1e-4);
  EXPECT_EQ(found.sd_log[1].estimate.value, 0);
}

TEST(RunningStability, SwingsLeaveOutDifferencesBetweenReplicates) {
  RunningStability stability(1);
  stability.add(0, {std::vector{1.0, std::exp(2.0)}});
  stability.add(1, {std::vector{1e6, 1e6 * std::exp(2.0)}});
  const MeasuredStability found = stability.estimate();
  EXPECT_NEAR(found.sd_log[0].estimate.value, std::sqrt(2), 1e-12);
  EXPECT_FALSE(found.modulus.estimate.has_value());
}

TEST(RunningStability, OneReplicateHasNoIntervals) {
  RunningStability stability(1);
  stability.add(0, {returning(1, 0.6)});
  const MeasuredStability found = stability.estimate();
  EXPECT_NEAR(found.modulus.estimate.value, 0.6, 1e-8);
  EXPECT_FALSE(found.modulus.estimate.has_interval());
  EXPECT_FALSE(found.period.estimate.has_interval());
  EXPECT_FALSE(found.sd_log[0].estimate.has_interval());
}

TEST(DriftTest, NeedsTwoReplicatesAndSixTimes) {
  const auto p = [](std::size_t times, int replicates) {
    DriftTest test(times, 1, 1);
    for (int r = 0; r < replicates; ++r) test.add({std::vector<double>(times, 0.1 * r)});
    return test.result().p;
  };
  EXPECT_TRUE(std::isnan(p(5, 8)));
  EXPECT_TRUE(std::isnan(p(50, 1)));
  EXPECT_EQ(p(6, 2), 1);
}

}  // namespace
}  // namespace bracon
