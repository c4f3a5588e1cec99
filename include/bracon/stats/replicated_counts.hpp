// Poisson and negative binomial held against counts that are not independent of each other.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "bracon/stats/jackknife.hpp"

namespace bracon {

/// How well one distribution describes the counts. Errors are observed minus expected shares.
struct Adequacy {
  enum class Verdict { fits, does_not_fit, undecided };
  /// A distribution fits if its cumulative shares are all within this of the observed ones.
  static constexpr double tolerance = 0.01;

  std::vector<double> expected;  ///< frequencies, for the classes that the observed ones have
  double zero_share = not_estimated;
  Estimate zero_error;
  Estimate largest_error;  ///< of the cumulative shares; its interval allows for the search
  std::uint64_t largest_error_at = 0;
  Verdict verdict = Verdict::undecided;
};

struct CountComparison {
  std::uint64_t replicates = 0;
  std::uint64_t samples = 0;
  std::vector<double> observed;  ///< frequencies, summed over the samples

  Estimate mean;              ///< the average of the samples' means
  Estimate variance_to_mean;  ///< the average of the samples' ratios
  Estimate cv2;
  /// 1/k by maximum likelihood, from 0 (Poisson) to infinity. The interval does not assume that
  /// the negative binomial is right.
  Estimate inverse_k;
  /// For paired comparisons. Those of 1/k are not cut at 0, and are NaN if it is infinite.
  LeaveOneOut cv2_values;
  LeaveOneOut inverse_k_values;
  /// Whether so few replicates carry most of the weight in CV^2 that the intervals are rough.
  bool uneven = false;
  Estimate zero_share;
  Adequacy poisson;
  Adequacy negative_binomial;

  /// The zero classes exp(-m) and (1 + m/k)^-k at the samples' nominal means m, if given.
  double nominal_poisson_zero = not_estimated;
  double nominal_negative_binomial_zero = not_estimated;
};

/// Takes samples (generations, say) that each have a mean of their own and share one k, in
/// replicates that are independent. Memory does not grow with their number.
class ReplicatedCounts {
 public:
  ReplicatedCounts();
  ~ReplicatedCounts();

  /// `frequencies[x]` members of the sample have the count x. Empty samples are ignored.
  void add(std::span<const double> frequencies, double nominal_mean = not_estimated);
  /// Call it after the samples of each replicate.
  void end_replicate();
  /// Call it before the samples of each replicate, if these do not come as 0, 1, 2 ...
  void begin_replicate(std::uint64_t index);

  /// Call it after the last replicate. If more follow, with `begin_replicate`, a later call gives
  /// the k that is one Newton step from this one's.
  CountComparison finish();

 private:
  struct Tally;
  std::unique_ptr<Tally> tally_;
};

}  // namespace bracon
