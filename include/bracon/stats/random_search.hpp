// What attacks look like when searchers lie at random, and a test against that.
#pragma once

#include <cstdint>

#include "bracon/space/arena.hpp"
#include "bracon/stats/cv2.hpp"

namespace bracon {

/// The share of the arena within a radius of a random point. Walls make it vary with the point.
struct DiscShare {
  double mean = 0;
  double variance = 0;
};

DiscShare disc_share(const Arena& arena, double radius);

/// Tests that searchers lie uniformly and independently. Targets may lie anyhow on a torus, and
/// are taken to be uniform between walls.
class RandomSearchTest {
 public:
  explicit RandomSearchTest(DiscShare share) : share_(share) {}

  /// One generation: the attacks on its targets, and the number of searchers that made them.
  void add(const SampleMoments& attacks, double searchers);
  /// Call it after the generations of each replicate.
  void end_replicate();

  /// Those that had a target and two searchers in some generation.
  std::uint64_t replicates() const { return scores_.count(); }
  /// Two-sided. NaN with fewer than two replicates.
  double p() const;
  /// Whether so few repeated attacks are expected that `p` errs on the large side.
  bool scarce() const;
  /// What RunningCv2 estimates in these generations if search is random.
  double expected_cv2() const;

 private:
  double p_of_scores() const;
  double p_of_cv2() const;

  DiscShare share_;
  RunningMean scores_;
  RatioByReplicate relative_scores_;  ///< over the pairs of attacks, seen and expected
  RunningCv2 cv2_;
  double score_ = 0;
  double pairs_ = 0;
  double surplus_pairs_ = 0;  ///< seen less expected, in all replicates
  bool informed_ = false;
  double null_variance_ = 0;  ///< roughly, of the sum of all scores
  double null_third_moment_ = 0;
  double expected_excess_ = 0;
  double expected_squared_mean_ = 0;
};

}  // namespace bracon
