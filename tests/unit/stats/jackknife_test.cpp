#include "bracon/stats/jackknife.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "bracon/stats/replicated_counts.hpp"

namespace bracon {
namespace {

TEST(Jackknife, OfAMeanIsStudentsInterval) {
  RatioByReplicate ratio;
  RunningMean mean;
  for (const double value : {3.0, -1.0, 4.0, 1.5, 9.0}) {
    ratio.add(ratio.count(), value, 1);
    mean.add(value);
  }
  const LeaveOneOut values = ratio.leave_one_out();
  EXPECT_NEAR(values.estimate().low, mean.estimate().low, 1e-12);
  EXPECT_NEAR(values.p(0), mean.p_zero(), 1e-12);
  EXPECT_DOUBLE_EQ(ratio.effective_batches(), 5);
}

TEST(Jackknife, OneHeavyReplicateLeavesOneDegreeOfFreedom) {
  RatioByReplicate ratio;
  for (std::uint64_t r = 0; r < 8; ++r) ratio.add(r, static_cast<double>(r), r == 0 ? 1000 : 1);
  EXPECT_NEAR(ratio.leave_one_out().degrees_of_freedom(), 1, 0.1);
}

TEST(Jackknife, CountsKeepTheirReplicatesIndices) {
  const std::vector<std::vector<double>> samples{{500, 200, 90, 40, 20},
                                                 {},
                                                 {480, 220, 80, 45, 15},
                                                 {520, 190, 95, 30, 25},
                                                 {490, 205, 85, 42, 22}};
  const auto without = [&](std::size_t left_out) {
    ReplicatedCounts counts;
    for (std::size_t r = 0; r < samples.size(); ++r) {
      if (r == left_out) continue;
      counts.begin_replicate(10 + r);
      counts.add(samples[r]);
      counts.end_replicate();
    }
    return counts.finish();
  };
  const CountComparison all = without(samples.size());
  EXPECT_EQ(all.cv2_values.without.size(), 4);
  for (std::size_t r = 0; r < samples.size(); ++r) {
    EXPECT_NEAR(all.cv2_values.without_batch(10 + r), without(r).cv2.value, 1e-12);
    // One Newton step from the maximum for all.
    EXPECT_NEAR(all.inverse_k_values.without_batch(10 + r), without(r).inverse_k.value, 3e-3);
  }
}

}  // namespace
}  // namespace bracon
