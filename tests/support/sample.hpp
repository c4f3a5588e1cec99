// Comparisons of seeded samples, with tolerances from their standard errors.
#pragma once

#include <gtest/gtest.h>
#include <cmath>
#include <cstddef>
#include <vector>

namespace bracon::support {

/// A right result is this far off once in 16,000 comparisons.
inline constexpr double tolerated_errors = 4;

/// The mean of independent values.
class SampleMean {
 public:
  void add(double value) {
    ++count_;
    const double change = value - mean_;
    mean_ += change / count_;
    squares_ += change * (value - mean_);
  }
  double mean() const { return mean_; }
  double error() const { return std::sqrt(squares_ / (count_ - 1) / count_); }

  ::testing::AssertionResult agrees_with(double expected, double its_error = 0) const {
    const double combined = std::hypot(error(), its_error);
    if (std::abs(mean_ - expected) <= tolerated_errors * combined) {
      return ::testing::AssertionSuccess();
    }
    return ::testing::AssertionFailure()
           << mean_ << " against " << expected << ", with a standard error of " << combined;
  }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// Whether two samples of one size could have filled their classes from one distribution. Each
/// class is judged on its own, so that a wrong tail cannot hide behind a right bulk.
inline ::testing::AssertionResult same_frequencies(std::vector<double> a, std::vector<double> b) {
  a.resize(std::max(a.size(), b.size()));
  b.resize(a.size());
  constexpr double errors_for_many_classes = 4.5;
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (std::abs(a[k] - b[k]) > errors_for_many_classes * std::sqrt(a[k] + b[k])) {
      return ::testing::AssertionFailure() << "class " << k << ": " << a[k] << " against " << b[k];
    }
  }
  return ::testing::AssertionSuccess();
}

}  // namespace bracon::support
