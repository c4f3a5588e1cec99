// The tests and intervals for field counts hold their nominal levels on simulated surveys.
#include <gtest/gtest.h>
#include <cmath>
#include <iostream>
#include <map>

#include "bracon/random/stream.hpp"
#include "bracon/stats/count_fit.hpp"

namespace bracon {
namespace {

constexpr int surveys = 2000;

struct Survey {
  double mean;
  double inverse_k;
  int hosts;
  double lowest = 0;
  double open_from = CountDistribution::unbounded;
};

/// By inversion, from the textbook recurrence.
double draw_count(Engine& engine, double mean, double a) {
  double chance = a == 0 ? std::exp(-mean) : std::pow(1 + a * mean, -1 / a);
  double n = 0;
  double left = engine.uniform();
  while (left > chance && chance > 0) {
    left -= chance;
    chance *= mean * (1 + a * n) / (1 + a * mean) / (n + 1);
    n += 1;
  }
  return n;
}

/// Expects 5% of surveys to go wrong, within four standard errors.
template <class Wrong>
void expect_five_percent(const Survey& survey, const Wrong& wrong) {
  Engine engine(Stream(1)("field surveys"));
  double share = 0;
  for (int i = 0; i < surveys; ++i) {
    std::map<double, double> hosts;
    for (int seen = 0; seen < survey.hosts;) {
      const double count = draw_count(engine, survey.mean, survey.inverse_k);
      if (count < survey.lowest) continue;
      hosts[std::min(count, survey.open_from)] += 1;
      ++seen;
    }
    CountSample sample{.lowest = survey.lowest};
    for (const auto& [count, number] : hosts) {
      sample.classes.push_back({count, count == survey.open_from ? sample.highest : count, number});
    }
    if (wrong(fit_count_sample(sample))) share += 1.0 / surveys;
  }
  std::cout << "wrong in " << 100 * share << "% of surveys\n";
  EXPECT_NEAR(share, 0.05, 4 * std::sqrt(0.05 * 0.95 / surveys));
}

void expect_coverage(const Survey& survey) {
  const double k = 1 / survey.inverse_k;
  expect_five_percent(survey, [&](const CountFit& fit) { return k < fit.k_low || k > fit.k_high; });
}

TEST(FieldCounts, PoissonCountsAreCalledAggregatedOneTimeInTwenty) {
  expect_five_percent({2, 0, 500}, [](const CountFit& fit) { return fit.p_poisson < 0.05; });
}

TEST(FieldCounts, TheIntervalCoversK) { expect_coverage({1.15, 1, 150}); }

TEST(LongFieldCounts, TheIntervalCoversASmallK) { expect_coverage({8, 4, 100}); }

TEST(LongFieldCounts, TheIntervalCoversKUnderCensoring) { expect_coverage({2, 1, 300, 0, 5}); }

TEST(LongFieldCounts, TheIntervalCoversKWithoutZeros) { expect_coverage({3, 1, 300, 1}); }

TEST(LongFieldCounts, TheRightDistributionFailsTheTestOfFitOneTimeInTwenty) {
  expect_five_percent({3, 0, 300},
                      [](const CountFit& fit) { return fit.poisson.goodness.p < 0.05; });
  expect_five_percent({3, 1, 300},
                      [](const CountFit& fit) { return fit.negative_binomial.goodness.p < 0.05; });
}

}  // namespace
}  // namespace bracon
