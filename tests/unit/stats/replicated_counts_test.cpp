#include "bracon/stats/replicated_counts.hpp"

#include <gtest/gtest.h>
#include <functional>
#include <numeric>

#include "bracon/random/stream.hpp"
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

}  // namespace
}  // namespace bracon
