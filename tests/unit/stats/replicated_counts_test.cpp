#include "bracon/stats/replicated_counts.hpp"

#include <gtest/gtest.h>
#include <functional>
#include <numbers>
#include <numeric>

#include "bracon/random/stream.hpp"
#include "bracon/stats/random_search.hpp"
#include "stats/conditional_counts.hpp"

namespace bracon {
namespace {

using CountRow = std::vector<double>;

// A Poisson count, as the number of arrivals in a time.
int arrivals_within(double time, Engine& engine) {
  int count = 0;
  while ((time -= engine.exponential()) > 0) ++count;
  return count;
}

CountRow row_of(int size, const std::function<int()>& draw) {
  CountRow row;
  for (int i = 0; i < size; ++i) {
    const auto x = static_cast<std::size_t>(draw());
    row.resize(std::max(row.size(), x + 1));
    row[x] += 1;
  }
  return row;
}

// Means that cycle thirtyfold, each multiplied by `risk`.
CountComparison cycling_study(int replicates, int samples, int size,
                              const std::function<double(Engine&)>& risk) {
  Engine engine{Stream(3)};
  ReplicatedCounts counts;
  for (int r = 0; r < replicates; ++r) {
    for (int t = 0; t < samples; ++t) {
      const double mean = std::exp(1.7 * std::sin(r + t));
      counts.add(row_of(size, [&] { return arrivals_within(mean * risk(engine), engine); }));
    }
    counts.end_replicate();
  }
  return counts.finish();
}

TEST(ConditionalCounts, SumsEqualThoseTakenTermByTerm) {
  for (const double size : {2.0, 30.0, 5000.0}) {
    for (const double sum : {2.0, 17.0, 4000.0}) {
      for (const double alpha : {0.0, 1e-9, 1e-3, 0.25, 3.0, 1e4}) {
        double score = 0, information = 0, zeros = size;
        for (int j = 0; j < sum; ++j) {
          score -= j / (size + j * alpha);
          information -= std::pow(j / (size + j * alpha), 2);
          zeros *= (size - 1 + j * alpha) / (size + j * alpha);
        }
        const auto slope = conditional::slope_of_sample(size, sum, alpha);
        EXPECT_NEAR(slope.score / score, 1, 1e-6);
        EXPECT_NEAR(slope.information / information, 1, 1e-4);
        CountRow expected(static_cast<std::size_t>(sum) + 1);
        conditional::add_expected(size, sum, alpha, expected);
        EXPECT_NEAR(expected[0] / size, zeros / size, 1e-6);
        EXPECT_NEAR(std::accumulate(expected.begin(), expected.end(), 0.0) / size, 1, 1e-6);
      }
    }
  }
}

TEST(ReplicatedCounts, CyclingMeansDoNotPassForAggregation) {
  const CountComparison result = cycling_study(16, 12, 500, [](Engine&) { return 1; });
  EXPECT_NEAR(result.cv2.value, 0, 2 * result.cv2.half_width());
  EXPECT_LT(result.inverse_k.high, 0.02);
  EXPECT_EQ(result.poisson.verdict, Adequacy::Verdict::fits);
}

TEST(ReplicatedCounts, SamplesOfThreeGiveTheRightK) {
  // Exponential risks give k = 1, which a fit of each sample's own mean would put far higher.
  const auto result = cycling_study(300, 30, 3, [](Engine& e) { return e.exponential(); });
  EXPECT_EQ(result.inverse_k.units, 300U);
  EXPECT_LT(result.inverse_k.half_width(), 0.1);
  EXPECT_NEAR(result.inverse_k.value, 1, 2 * result.inverse_k.half_width());
  EXPECT_NEAR(result.cv2.value, 1, 2 * result.cv2.half_width());
  EXPECT_EQ(result.poisson.verdict, Adequacy::Verdict::does_not_fit);
  EXPECT_EQ(result.negative_binomial.verdict, Adequacy::Verdict::fits);
}

TEST(ReplicatedCounts, NeitherFitsARefuge) {
  // Half are out of reach, so CV^2 is 1, but with far more zeros than the negative binomial has.
  const auto result = cycling_study(16, 12, 200, [](Engine& e) { return 2.0 * e.below(2); });
  EXPECT_NEAR(result.cv2.value, 1, 2 * result.cv2.half_width());
  EXPECT_EQ(result.poisson.verdict, Adequacy::Verdict::does_not_fit);
  EXPECT_EQ(result.negative_binomial.verdict, Adequacy::Verdict::does_not_fit);
  EXPECT_GT(result.negative_binomial.zero_error.low, 0);
}

TEST(ReplicatedCounts, MoreSamplesThanAreKeptStillReachTheMaximum) {
  // Two counts that sum to 2 are split evenly with the chance 1 / (2 + 1/k). That is 1/3 in the
  // samples that are kept, and 3/10 over all.
  const CountRow even{0, 2}, uneven{1, 0, 1};
  ReplicatedCounts counts;
  for (int r = 0; r < 2000; ++r) {
    for (int t = 0; t < 300; ++t) counts.add(t < (r < 1800 ? 100 : 0) ? even : uneven);
    counts.end_replicate();
  }
  EXPECT_NEAR(counts.finish().inverse_k.value, 4.0 / 3, 0.1);
}

TEST(ReplicatedCounts, DegenerateCountsGiveNoInterval) {
  const auto repeated = [](const CountRow& row) {
    ReplicatedCounts counts;
    for (int r = 0; r < 4; ++r) {
      counts.add(row);
      counts.end_replicate();
    }
    return counts.finish();
  };
  EXPECT_EQ(repeated({}).replicates, 0U);
  EXPECT_FALSE(repeated({9}).inverse_k.has_value());
  EXPECT_FALSE(repeated({0, 0, 0, 1}).cv2.has_value());
  EXPECT_EQ(repeated({9, 3}).inverse_k.value, 0);
  EXPECT_FALSE(repeated({9, 3}).inverse_k.has_interval());
  EXPECT_EQ(repeated({9, 3}).poisson.verdict, Adequacy::Verdict::undecided);
  EXPECT_TRUE(std::isinf(repeated({9, 0, 0, 1}).inverse_k.value));
}

TEST(DiscShare, MeetsTheDistributionOfDistancesInASquare) {
  const Arena walled(1, Boundary::reflecting);
  for (const double r : {1e-4, 0.05, 0.3, 0.5, 0.8, 1.0}) {
    const double within = r * r * (std::numbers::pi - 8 * r / 3 + r * r / 2);
    EXPECT_NEAR(disc_share(walled, r).mean / within, 1, 1e-6) << r;
  }
  EXPECT_NEAR(disc_share(walled, 1.5).mean, 1, 1e-14);
  EXPECT_NEAR(disc_share(Arena(2), 0.5).mean, std::numbers::pi / 16, 1e-14);
  const double segment = 0.36 * std::acos(0.5 / 0.6) - 0.5 * std::sqrt(0.11);
  EXPECT_NEAR(disc_share(Arena(1), 0.6).mean, 0.36 * std::numbers::pi - 4 * segment, 1e-14);
}

TEST(DiscShare, VarianceMatchesTriplesOfRandomPoints) {
  Engine engine{Stream(4)};
  for (const double r : {0.3, 0.7}) {
    RunningMean both_near;
    for (int i = 0; i < 100'000; ++i) {
      const double x = engine.uniform(), y = engine.uniform();
      const auto is_near = [&] {
        return std::hypot(engine.uniform() - x, engine.uniform() - y) < r;
      };
      const bool first = is_near();
      both_near.add(first && is_near());
    }
    const DiscShare share = disc_share(Arena(1, Boundary::absorbing), r);
    EXPECT_NEAR(share.variance + share.mean * share.mean, both_near.mean(),
                2 * both_near.estimate().half_width());
  }
}

TEST(RandomSearchTest, LackOfARareEventIsNoEvidence) {
  RandomSearchTest test({.mean = 1e-4});
  for (int r = 0; r < 16; ++r) {
    test.add(SampleMoments(CountRow{500.0 + r, 1}), 20);
    test.end_replicate();
  }
  EXPECT_TRUE(test.scarce());
  EXPECT_GT(test.p(), 0.5);
}

}  // namespace
}  // namespace bracon
