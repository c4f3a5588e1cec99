// Estimates made again without each replicate in turn, which give intervals and paired comparisons.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>

#include "bracon/stats/estimate.hpp"

namespace bracon {

/// The batch of the replicate with this index: one of its own, in a run of at most `max_batches`.
inline std::size_t batch_of(std::uint64_t replicate) { return replicate % max_batches; }

/// An estimate, and what it becomes when one batch of replicates is left out.
struct LeaveOneOut {
  double value = not_estimated;
  /// By `batch_of`. A batch that adds nothing is absent; NaN where nothing could be estimated.
  std::map<std::size_t, double> without;
  /// A limit on the degrees of freedom, which are otherwise one fewer than the batches.
  double most_freedom = std::numeric_limits<double>::infinity();

  /// The estimate without that batch, which is `value` if the batch adds nothing.
  double without_batch(std::size_t batch) const;
  /// The same estimate on another scale.
  LeaveOneOut transformed(double (*function)(double)) const;

  /// The jackknife's. NaN with fewer than two batches.
  double standard_error() const;
  double degrees_of_freedom() const;
  /// With Student's t. Its `units` are the batches.
  Estimate estimate(double confidence = default_confidence) const;
  /// The same, made symmetric on the scale `to`, whose inverse is `from`. Both must increase.
  Estimate estimate_on_scale(double (*to)(double), double (*from)(double),
                             double confidence = default_confidence) const;
  /// Student's two-sided test that the true value is this one. NaN if the batches do not vary.
  double p(double hypothesis) const;
};

/// A sum over replicates divided by another. Unlike RunningRatio, it knows which replicate gave
/// what.
class RatioByReplicate {
 public:
  void add(std::uint64_t replicate, double numerator, double denominator);

  /// The calls of `add`.
  std::uint64_t count() const { return count_; }
  /// Where a few batches hold most of the denominator, the degrees of freedom are limited.
  LeaveOneOut leave_one_out() const;
  /// The number of equal batches that these are worth, by Kish's formula.
  double effective_batches() const;

 private:
  struct Sums {
    double numerator = 0;
    double denominator = 0;
  };
  std::map<std::size_t, Sums> batches_;
  std::uint64_t count_ = 0;
};

/// The interval of a quantity above -1, symmetric on the scale log(1 + x) wherever that exists.
Estimate estimate_on_log1p_scale(const LeaveOneOut& values, double confidence = default_confidence);
/// The test that goes with that interval.
double p_on_log1p_scale(const LeaveOneOut& values, double hypothesis);

}  // namespace bracon
