#include "bracon/stats/random_search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "bracon/random/stream.hpp"

namespace bracon {
namespace {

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

// Half the hosts have no attack and half have `attacks`, where random search would give each 0.5.
TEST(RandomSearchTest, OneHugeReplicateDoesNotHideTheOthers) {
  RandomSearchTest test({.mean = 1e-3});
  for (const std::size_t attacks : {3, 4, 3, 5, 4, 3, 4, 400}) {
    std::vector<double> frequencies(attacks + 1);
    frequencies.front() = frequencies.back() = 500;
    test.add(SampleMoments(frequencies), 500);
    test.end_replicate();
  }
  EXPECT_LT(test.p(), 0.05);
}

TEST(RandomSearchTest, LackOfARareEventIsNoEvidence) {
  RandomSearchTest test({.mean = 1e-4});
  for (int r = 0; r < 16; ++r) {
    test.add(SampleMoments(std::vector{500.0 + r, 1.0}), 20);
    test.end_replicate();
  }
  EXPECT_TRUE(test.scarce());
  EXPECT_GT(test.p(), 0.5);
}

}  // namespace
}  // namespace bracon
