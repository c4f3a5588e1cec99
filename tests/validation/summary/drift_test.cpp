// Is drift found in transients and not in stationary windows, and does the suggested burn-in help?
#include "bracon/stats/drift.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "validation/summary/noisy_maps.hpp"

namespace bracon::validation {
namespace {

struct DriftRates {
  double detected = 0;
  double settled = 0;  ///< the share of those in which a burn-in was suggested
  double burn_in = 0;  ///< its mean
};

DriftRates drift_rates(const NoisyMap& map, std::size_t replicates, int studies) {
  constexpr std::size_t times = 100;
  std::mt19937_64 engine(replicates);
  RunningMean detected, settled, burn_in;
  for (int study = 0; study < studies; ++study) {
    DriftTest test(times, map.start.size(), map.start.size());
    for (std::size_t r = 0; r < replicates; ++r) test.add(map.run(times, engine));
    const Drift drift = test.result();
    detected.add(drift.changes.empty() ? 0 : 1);
    if (!drift.changes.empty()) settled.add(drift.settled_after ? 1 : 0);
    if (drift.settled_after) burn_in.add(static_cast<double>(*drift.settled_after));
  }
  fmt::print(
      "{:28} burn-in {:3}, {:2} replicates: drift in {:.1f}%; of those {:.0f}% get a burn-in, "
      "of {:.0f}\n",
      map.name, map.burn_in, replicates, 100 * detected.mean(), 100 * settled.mean(),
      burn_in.mean());
  return {detected.mean(), settled.mean(), burn_in.mean()};
}

void expect_few_false_alarms(std::size_t replicates, int studies) {
  const std::vector<NoisyMap> stationary{
      autoregression(0).from({0}, 1), autoregression(0.9).from({0}, 60), autoregression(0.98),
      rotation(0.9, 8).from({0, 0}, 60), rotation(0.98, 60), rotation(0.98, 200),
      noisy_ricker(3, 0.01).from({-0.1}, 50),
      // These keep in step.
      noisy_ricker(2.3, 0.02).from({-0.9}, 10), noisy_beddington(0.035, 0.01).from({4, 3}, 100),
      limit_cycle(7), limit_cycle(33), limit_cycle(53), limit_cycle(60)};
  for (const NoisyMap& map : stationary) {
    EXPECT_LT(drift_rates(map, replicates, studies).detected,
              Drift::false_alarms + chance_in(Drift::false_alarms, studies))
        << map.name;
  }
}

void expect_transients_found(std::size_t replicates, int studies) {
  // Starts 20 standard deviations away, which are within one of the end after 5 and 28 times.
  const DriftRates brief = drift_rates(autoregression(0.5).from({2.3}), replicates, studies);
  const DriftRates damped = drift_rates(rotation(0.9, 8).from({4.6, 0}), replicates, studies);
  for (const DriftRates& rates : {brief, damped}) {
    EXPECT_GT(rates.detected, 0.95);
    EXPECT_GT(rates.settled, 0.8);
  }
  EXPECT_GT(brief.burn_in, 5);
  EXPECT_GT(damped.burn_in, 28);

  // These go on to the end: a slow approach, oscillations that grow, and a boom.
  for (const NoisyMap& map : {autoregression(0.99).from({7}), rotation(1.02, 8).from({1, 0}),
                              autoregression(1.01).from({3})}) {
    const DriftRates rates = drift_rates(map, replicates, studies);
    EXPECT_GT(rates.detected, 0.95) << map.name;
    EXPECT_LT(rates.settled, 0.1) << map.name;
  }
}

TEST(DriftCalibration, FalseAlarms) { expect_few_false_alarms(8, 200); }
TEST(DriftCalibration, Transients) { expect_transients_found(8, 200); }

TEST(LongDriftCalibration, FalseAlarms) {
  for (const std::size_t replicates : {3, 8, 32}) expect_few_false_alarms(replicates, 1000);
}
TEST(LongDriftCalibration, Transients) {
  for (const std::size_t replicates : {8, 32}) expect_transients_found(replicates, 1000);
}

// At a rise of 1 the slope is 8 standard errors, and the test needs 2.5.
TEST(DriftCalibration, PowerAgainstASteadyTrend) {
  constexpr int studies = 400;
  std::mt19937_64 engine(1);
  for (const double rise : {0.25, 0.5, 1.0}) {
    RunningMean detected;
    for (int study = 0; study < studies; ++study) {
      DriftTest test(100, 1, 1);
      for (int r = 0; r < 8; ++r) {
        Paths path = autoregression(0).from({0}, 1).run(100, engine);
        for (std::size_t t = 0; t < 100; ++t)
          path[0][t] += 0.1 * rise * static_cast<double>(t) / 100;
        test.add(path);
      }
      detected.add(test.result().changes.empty() ? 0 : 1);
    }
    fmt::print("a rise of {} standard deviations: drift in {:.1f}%\n", rise, 100 * detected.mean());
    if (rise == 1) {
      EXPECT_GT(detected.mean(), 0.9);
    }
  }
}

}  // namespace
}  // namespace bracon::validation
