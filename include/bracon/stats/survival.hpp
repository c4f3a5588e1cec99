// Times to extinction, with survivors and lost replicates censored (Kaplan and Meier 1958).
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "bracon/stats/estimate.hpp"

namespace bracon {

struct Survival {
  struct Step {
    double time;
    Estimate share;  ///< still present, from this time until the next step
  };

  std::uint64_t persisted = 0;
  std::uint64_t extinct = 0;
  std::uint64_t lost = 0;  ///< present when last seen, before the end
  /// Of lasting to the end. The interval holds whatever became of the lost.
  Estimate probability;
  /// An end of the interval is infinite if it lies past the last time seen.
  Estimate median_time;
  /// The mean time present, counted up to the end.
  Estimate restricted_mean_time;
  std::vector<Step> curve;
};

class RunningSurvival {
 public:
  /// Replicates run from time 0 to `end`.
  explicit RunningSurvival(double end) : end_(end) {}

  void extinct_at(double time) { ++fates_[time].extinct; }
  /// Negative for a replicate that was never seen.
  void last_seen_at(double time) { ++fates_[time].censored; }

  Survival estimate() const;
  /// The same for replicates that were not lost at random: the intervals of the times hold whatever
  /// became of them, and a value is given only where that makes no difference to it.
  Survival bounds() const;

 private:
  struct Fates {
    std::uint64_t extinct = 0;
    std::uint64_t censored = 0;
  };
  Estimate restricted_mean(const std::vector<Survival::Step>& curve, std::uint64_t total) const;

  double end_;
  std::map<double, Fates> fates_;
};

}  // namespace bracon
