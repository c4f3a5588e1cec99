// Do the intervals for swings, modulus and period cover the values that theory gives?
#include "bracon/stats/stability.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "validation/summary/noisy_maps.hpp"

namespace bracon::validation {
namespace {

struct KnownMap {
  NoisyMap map;
  double modulus;
  double period = not_estimated;
  /// Of the first population, at a lag.
  std::function<double(int)> autocovariance = {};

  // The expected sample variance of so many successive values.
  double sd_within(std::size_t times) const {
    const auto n = static_cast<double>(times);
    double variance = autocovariance(0);
    for (int lag = 1; lag < n; ++lag)
      variance -= 2 * (n - lag) / (n * (n - 1)) * autocovariance(lag);
    return std::sqrt(variance);
  }
};

KnownMap known_autoregression(double slope) {
  return {autoregression(slope), std::abs(slope), not_estimated,
          [=](int lag) { return 0.01 * std::pow(slope, lag) / (1 - slope * slope); }};
}

KnownMap known_rotation(double modulus, int period) {
  return {rotation(modulus, period), modulus, static_cast<double>(period), [=](int lag) {
            return 0.01 * std::pow(modulus, lag) * std::cos(2 * std::numbers::pi * lag / period) /
                   (1 - modulus * modulus);
          }};
}

std::vector<KnownMap> known_maps() {
  return {known_autoregression(0.9),      known_autoregression(-0.6),
          known_rotation(0.9, 8),         known_rotation(0.7, 20),
          {triangular(0.8, 0.3), 0.8},    {noisy_ricker(0.5, 0.02), 0.5},
          {noisy_ricker(1.8, 0.02), 0.8}, {noisy_beddington(0.025, 0.005), 0.9353, 7.599}};
}

MeasuredStability measure_stability(const NoisyMap& map, std::size_t replicates, std::size_t times,
                                    std::mt19937_64& engine) {
  RunningStability stability(map.start.size());
  for (std::size_t r = 0; r < replicates; ++r) {
    Paths sizes = map.run(times, engine);
    for (std::vector<double>& path : sizes) {
      for (double& value : path) value = std::exp(value);
    }
    stability.add(r, {sizes.begin(), sizes.end()});
  }
  return stability.estimate();
}

void expect_covering(KnownMap known, std::size_t replicates, std::size_t times, int studies) {
  known.map.burn_in = 60;
  std::mt19937_64 engine(replicates * times);
  const double sd = known.autocovariance ? known.sd_within(times) : not_estimated;
  const std::vector truths{sd, known.modulus, known.period};
  std::vector<RunningMean> covered(truths.size());
  RunningMean modulus;
  for (int study = 0; study < studies; ++study) {
    const MeasuredStability found = measure_stability(known.map, replicates, times, engine);
    const std::vector estimates{found.sd_log[0].estimate, found.modulus.estimate,
                                found.period.estimate};
    for (std::size_t i = 0; i < truths.size(); ++i) {
      if (std::isnan(truths[i])) continue;
      covered[i].add(estimates[i].low <= truths[i] && truths[i] <= estimates[i].high ? 1 : 0);
    }
    modulus.add(found.modulus.estimate.value);
  }
  fmt::print(
      "{:28} {:2} x {:3}: covers sd {:.1f}%, modulus {:.1f}%, period {:.1f}%; bias {:+.4f}\n",
      known.map.name, replicates, times, 100 * covered[0].mean(), 100 * covered[1].mean(),
      100 * covered[2].mean(), modulus.mean() - known.modulus);
  for (const RunningMean& share : covered) {
    if (share.count() == 0) continue;
    EXPECT_NEAR(share.mean(), 0.95, std::max(0.03, chance_in(0.95, studies))) << known.map.name;
  }
  // A bias of a third of the standard error costs an interval 1.3 points of coverage.
  EXPECT_NEAR(modulus.mean(), known.modulus,
              std::sqrt(modulus.variance()) * (1.0 / 3 + 4 / std::sqrt(studies)))
      << known.map.name;
}

TEST(StabilityCalibration, CoversKnownMaps) {
  for (const KnownMap& known : known_maps()) expect_covering(known, 8, 50, 300);
}

TEST(StabilityCalibration, ALimitCycleHasAModulusNearOne) {
  std::mt19937_64 engine(1);
  const MeasuredStability found = measure_stability(limit_cycle(10), 16, 200, engine);
  EXPECT_NEAR(found.modulus.estimate.value, 1, 0.005);
  EXPECT_NEAR(found.period.estimate.value, 10, 2 * found.period.estimate.half_width());
  EXPECT_NEAR(found.sd_log[0].estimate.value, std::sqrt(0.5), 0.01);
}

// The reason why a summary never infers an equilibrium from the modulus.
TEST(StabilityCalibration, ChaosHasASmallModulusAndWideSwings) {
  std::mt19937_64 engine(1);
  const MeasuredStability found = measure_stability(noisy_ricker(3, 0.01), 16, 200, engine);
  EXPECT_LT(found.modulus.estimate.high, 0.9);
  EXPECT_GT(found.sd_log[0].estimate.low, 1);
}

TEST(LongStabilityCalibration, CoversKnownMaps) {
  for (const KnownMap& known : known_maps()) {
    expect_covering(known, 8, 20, 2000);
    expect_covering(known, 16, 100, 2000);
  }
}

}  // namespace
}  // namespace bracon::validation
