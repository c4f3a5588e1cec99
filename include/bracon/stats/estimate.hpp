// Estimates with intervals that take replicates as the independent units, in constant memory.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace bracon {

inline constexpr double default_confidence = 0.95;
inline constexpr double not_estimated = std::numeric_limits<double>::quiet_NaN();

/// Replicates past this number share a batch with earlier ones. Batches are independent too.
inline constexpr std::size_t max_batches = 256;

/// What cannot be estimated is NaN.
struct Estimate {
  double value = not_estimated;
  double low = not_estimated;
  double high = not_estimated;
  std::uint64_t units = 0;  ///< the replicates that it rests on

  bool has_value() const { return !std::isnan(value); }
  bool has_interval() const { return !std::isnan(low) && !std::isnan(high); }
  double half_width() const { return (high - low) / 2; }
};

/// The t within which, either way, Student's distribution has this share of its mass.
double student_critical(double confidence, double degrees_of_freedom);
/// The chance of a t at least this far from 0, either way.
double student_p(double t, double degrees_of_freedom);
/// The same as `student_critical` for the normal distribution.
double normal_critical(double confidence);

/// The mean of one value from each replicate.
class RunningMean {
 public:
  void add(double value);

  std::uint64_t count() const { return count_; }
  double mean() const { return count_ > 0 ? mean_ : not_estimated; }
  double variance() const;
  /// With Student's interval.
  Estimate estimate(double confidence = default_confidence) const;
  /// Student's two-sided test that the expectation is 0. NaN if the values do not vary.
  double p_zero() const;

 private:
  std::uint64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// With Wilson's score interval.
Estimate estimate_proportion(std::uint64_t successes, std::uint64_t trials,
                             double confidence = default_confidence);
/// Wilson's interval for a share of a number of trials that need not be whole.
Estimate wilson_interval(double share, double trials, double confidence = default_confidence);

/// A sum over replicates divided by another.
class RunningRatio {
 public:
  /// The scale on which the interval is symmetric: the ratio, or log(1 + ratio).
  enum class Scale { linear, log1p };

  void add(double numerator, double denominator);

  double value() const;
  /// With the jackknife's standard error and Student's t.
  Estimate estimate(double confidence = default_confidence, Scale scale = Scale::linear) const;

 private:
  struct Sums {
    double numerator = 0;
    double denominator = 0;
  };
  Sums total() const;

  std::vector<Sums> batches_;
  std::uint64_t count_ = 0;
};

}  // namespace bracon
