// Aggregation within samples that each have a mean of their own, such as generations.
#pragma once

#include <cstdint>
#include <span>

#include "bracon/stats/jackknife.hpp"

namespace bracon {

/// The moments of one sample of counts.
struct SampleMoments {
  /// `frequencies[x]` members of the sample have the count x.
  explicit SampleMoments(std::span<const double> frequencies);

  double size = 0;
  double sum = 0;
  double mean = 0;
  double variance = 0;  ///< unbiased; 0 for a sample of one

  /// Whether the counts could have been more even or less so: two members, and a sum of two.
  bool shows_dispersion() const { return size >= 2 && sum >= 2; }
  /// Its weight in a common CV^2: the best one at k = 1.
  double cv2_weight() const { return size / ((1 + mean) * (1 + mean)); }
};

/// CV^2 = (variance - mean) / mean^2, common to the samples. Numerator and denominator are each
/// summed without bias before dividing (Bliss and Owen 1958), so small samples do not distort it.
class RunningCv2 {
 public:
  void add(const SampleMoments& sample);
  void add(std::span<const double> frequencies) { add(SampleMoments(frequencies)); }
  /// Call it after the samples of each replicate.
  void end_replicate() { end_replicate(replicates_); }
  /// The same, for replicates that do not come as 0, 1, 2 ...
  void end_replicate(std::uint64_t index);

  Estimate estimate(double confidence = default_confidence) const;
  const RatioByReplicate& ratio() const { return ratio_; }

 private:
  RatioByReplicate ratio_;
  std::uint64_t replicates_ = 0;
  double excess_ = 0;
  double squared_mean_ = 0;
  bool informed_ = false;
};

}  // namespace bracon
