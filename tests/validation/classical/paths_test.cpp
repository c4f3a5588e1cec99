// Runs against closed forms and published values.
#include <gtest/gtest.h>
#include <cmath>
#include <numbers>

#include "bracon/dynamics/bisect.hpp"
#include "validation/classical/scenario.hpp"

namespace bracon {
namespace {

void expect_path(const Classical& scenario, const std::function<double(double)>& exact) {
  const Record record = scenario.run();
  ASSERT_EQ(record.outcome, Outcome::completed);
  for (std::size_t i = 0; i < record.times; ++i) {
    EXPECT_NEAR(record.series[0][i] / exact(scenario.time(i)), 1, 1e-8) << scenario.time(i);
  }
}

TEST(ClosedForms, AreFollowed) {
  expect_path(Classical("geometric"), [](double t) { return 10 * std::pow(1.2, t); });
  expect_path(Classical("exponential", {{"parameters.r", -0.3}}),
              [](double t) { return 10 * std::exp(-0.3 * t); });
  expect_path(Classical("von-bertalanffy"), [](double t) { return 100 - 95 * std::exp(-0.3 * t); });
  expect_path(Classical("logistic"), [](double t) { return 100 / (1 + 49 * std::exp(-0.5 * t)); });
  // Migration and effort leave a logistic with the rate 0.4 and the capacity 80.
  expect_path(Classical("logistic", {{"parameters.m", 0.1}, {"parameters.E", 0.2}}),
              [](double t) { return 80 / (1 + 39 * std::exp(-0.4 * t)); });
}

TEST(LogisticMap, StartsWithThePublishedValues) {
  const Record record = Classical("logistic-map", {{"parameters.r", 2.5}}).run();
  const State published{1, 2.475, 6.03436, 14.1756, 30.4152};
  for (std::size_t i = 0; i < published.size(); ++i) {
    EXPECT_NEAR(record.series[0][i] / published[i], 1, 4e-6);
  }
}

TEST(LogisticMap, TurnsChaoticAtTheEndOfItsCascade) {
  const auto regular = [](double r) {
    const Classical map("logistic-map", {{"parameters.r", r}});
    return analyze(map.equations(), map.parameters).attractor->kind != Attractor::Kind::chaos;
  };
  double r = 3.5;
  while (r < 4 && regular(r)) r += 1e-4;
  EXPECT_NEAR(r, 3.56995, 2e-4);
}

TEST(Logistic, CollapsesJustAboveTheGreatestYieldAndStaysAtZero) {
  const auto harvested = [](double quota) {
    const Classical fishery("logistic", {{"parameters.h", quota},
                                         {"initial.N", 100.0},
                                         {"duration", 5000.0},
                                         {"record.interval", 500.0}});
    return fishery.run();
  };
  const auto survives = [&](double quota) { return harvested(quota).series[0].back() > 0; };
  EXPECT_NEAR(bisect(0, 30, survives), 0.5 * 100 / 4, 1e-3);
  const Record collapse = harvested(13);
  EXPECT_EQ(collapse.outcome, Outcome::completed);
  EXPECT_EQ(std::count(collapse.series[0].begin(), collapse.series[0].end(), 0.0), 10);
}

TEST(Logistic, YieldsMostAtHalfItsGrowthRate) {
  const auto yield = [](double effort) {
    const Classical fishery("logistic", {{"parameters.E", effort}, {"duration", 200.0}});
    return effort * fishery.run().series[0].back();
  };
  const double best = bisect(0, 0.4, [&](double e) { return yield(e + 0.01) > yield(e - 0.01); });
  EXPECT_NEAR(best, 0.25, 1e-6);
  EXPECT_NEAR(yield(best), 12.5, 1e-6);
}

TEST(DelayedLogistic, OscillationsStopDyingAtHalfPi) {
  const auto dies_away = [](double r) {
    const Record record =
        Classical(
            "delayed-logistic",
            {{"parameters.r", r}, {"parameters.T", 1.0}, {"initial.N", 100.1}, {"duration", 100.0}})
            .run();
    const auto end = record.series[0].end();
    return *std::max_element(end - 100, end) < *std::max_element(end - 1100, end - 1000);
  };
  EXPECT_NEAR(bisect(1.4, 1.7, dies_away), std::numbers::pi / 2, 1e-3);
}

TEST(LotkaVolterra, ConservesItsQuantityOverAHundredCycles) {
  for (const double predators : {5.0, 0.01}) {
    const Classical cycles("lotka-volterra", {{"initial.P", predators}, {"duration", 2500.0}});
    const Record record = cycles.run();
    ASSERT_EQ(record.outcome, Outcome::completed);
    const auto quantity = [&](std::size_t i) {
      const double H = record.series[0][i], P = record.series[1][i];
      return 0.024 * H - 0.8 * std::log(H) + 0.028 * P - 0.55 * std::log(P);
    };
    double drift = 0;
    int turns = 0;
    for (std::size_t i = 1; i < record.times; ++i) {
      drift = std::max(drift, std::abs(quantity(i) - quantity(0)));
      turns += record.series[0][i - 1] < 35 && record.series[0][i] >= 35;
    }
    EXPECT_GE(turns, 100);
    EXPECT_LT(drift, 1e-6);
    RecordProperty("drift_from_" + std::to_string(predators), testing::PrintToString(drift));
  }
}

TEST(Sir, GivesEyamsThresholdFromItsSurvivors) {
  const auto leaves_fewer_than_83 = [](double threshold) {
    const Classical eyam("sir", {{"parameters.beta", 3 / threshold},
                                 {"parameters.gamma", 3.0},
                                 {"initial.S", 254.0},
                                 {"initial.I", 7.0}});
    return eyam.run().series[0].back() < 83;
  };
  EXPECT_NEAR(bisect(100, 250, leaves_fewer_than_83), 159.1, 0.05);
}

TEST(Sir, IsSolvedWhenInfectionIsAMillionTimesFasterThanRemoval) {
  const Record record = Classical("sir", {{"parameters.beta", 0.3}, {"initial.S", 1e6}}).run();
  ASSERT_EQ(record.outcome, Outcome::completed);
  EXPECT_NEAR(record.series[1].back() / (1e6 * std::exp(-0.25 * 60)), 1, 1e-4);
}

TEST(FisherKpp, FrontApproachesItsSpeedFromBelow) {
  for (const double D : {1.0, 0.25}) {
    const double r = 1 / D;
    const Classical wave("fisher-kpp", {{"parameters.D", D},
                                        {"parameters.r", r},
                                        {"space.length", 120 * D},
                                        {"duration", 50 * D},
                                        {"record.interval", 12.5 * D}});
    const State front = wave.run().series[1];
    ASSERT_EQ(front.size(), 5U);
    double before = 0;
    for (std::size_t i = 1; i < front.size(); ++i) {
      const double share = (front[i] - front[i - 1]) / (12.5 * D) / (2 * std::sqrt(r * D));
      EXPECT_GT(share, before);
      EXPECT_LT(share, 1);
      before = share;
    }
    EXPECT_GT(before, 0.97);
    RecordProperty("share_of_speed", testing::PrintToString(before));
  }
}

TEST(FisherKpp, CircularFrontIsSlowedByItsCurvature) {
  const Classical wave("fisher-kpp", {{"space.dimensions", std::int64_t{2}},
                                      {"space.cells", std::int64_t{240}},
                                      {"duration", 28.0},
                                      {"record.interval", 7.0}});
  const State front = wave.run().series[1];
  // In n dimensions the front lags 2t by (n + 2)/2 log t (Gaertner 1982).
  EXPECT_NEAR((front[4] - front[3]) / (14 - 2 * std::log(28.0 / 21)), 1, 0.03);
}

TEST(Divergence, EndsARunAndLeavesOnlyNumbers) {
  for (const Classical& scenario :
       {Classical("logistic-map", {{"parameters.r", 4.5}}),
        Classical("geometric", {{"parameters.r", 1e20}}),
        Classical("exponential", {{"parameters.r", 50.0}}),
        Classical("nicholson-bailey", {{"parameters.R", 1e30}, {"initial.P", 0.0}}),
        Classical("leslie", {{"parameters.fecundity", State{1e30, 0, 0, 0}}}),
        Classical("host-parasitoid-lattice", {{"parameters.R", 1e30}, {"initial.P", 0.0}})}) {
    const Record record = scenario.run();
    EXPECT_EQ(record.outcome, Outcome::diverged) << scenario.model.description.name;
    EXPECT_GT(record.times, 1U);
    for (const double value : record.series[0]) EXPECT_TRUE(std::isfinite(value) && value >= 0);
  }
}

}  // namespace
}  // namespace bracon
