#include "store/statistics.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace bracon::store {

TEST(SummaryStatistics, MatchAWorkedExample) {
  std::vector<double> sample{9, 2, 4, 4, 7, 4, 5, 5};
  const Statistics found = statistics_of(sample);
  EXPECT_EQ(found.n, 8U);
  EXPECT_EQ(found.mean, 5);
  EXPECT_DOUBLE_EQ(found.sd, std::sqrt(32.0 / 7));
  const std::array expected{2.35, 4.0, 4.5, 5.5, 8.65};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_DOUBLE_EQ(found.quantiles[i], expected[i]);
  }
}

TEST(SummaryStatistics, SurviveExtremeSamples) {
  std::vector<double> constant(5000, 0.1);
  EXPECT_EQ(statistics_of(constant).mean, 0.1);
  EXPECT_EQ(statistics_of(constant).sd, 0);
  std::vector<double> huge{1e308, -1e308, 1e308, -1e308};
  EXPECT_EQ(statistics_of(huge).mean, 0);
  EXPECT_DOUBLE_EQ(statistics_of(huge).sd, 1e308 * std::sqrt(4.0 / 3));
  EXPECT_TRUE(std::isnan(statistics_of({}).mean));
}

TEST(SummaryStatistics, QuantilesInMemoryAndInPassesEqualThoseOfASort) {
  std::mt19937_64 random(2);
  for (const std::size_t n : {1, 2, 3, 5, 41, 1000}) {
    std::vector<double> sample(n);
    for (double& value : sample) value = (static_cast<double>(random() % 300) - 100) / 3;
    const Statistics streamed = statistics_in_passes([&](const auto& visit) {
      visit(std::span(sample).first(n / 2));
      visit(std::span(sample).subspan(n / 2));
    });
    const Statistics held = statistics_of(sample);
    EXPECT_EQ(streamed.mean, held.mean);
    EXPECT_EQ(streamed.quantiles, held.quantiles);

    std::sort(sample.begin(), sample.end());
    for (std::size_t i = 0; i < quantile_levels.size(); ++i) {
      const double at = quantile_levels[i] * static_cast<double>(n - 1);
      const double low = sample[static_cast<std::size_t>(std::floor(at))];
      const double high = sample[static_cast<std::size_t>(std::ceil(at))];
      EXPECT_NEAR(held.quantiles[i], low + (high - low) * (at - std::floor(at)), 1e-12) << n;
    }
  }
}

}  // namespace bracon::store
