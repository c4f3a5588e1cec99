// Score intervals for the difference of two shares.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "stats/contrast.hpp"

namespace bracon {
namespace {

// The point between `inside` and `outside` at which `holds` stops holding.
template <class Test>
double edge_between(double inside, double outside, Test holds) {
  for (int i = 0; i < 50; ++i) {
    const double middle = (inside + outside) / 2;
    (holds(middle) ? inside : outside) = middle;
  }
  return inside;
}

// The fates of two scenarios, with the unknown taken against the first.
class LeastDifference {
 public:
  LeastDifference(std::span<const Fate> first, std::span<const Fate> second, bool paired)
      : paired_(paired) {
    for (std::size_t i = 0; i < std::max(first.size(), second.size()); ++i) {
      const Fate one = i < first.size() ? first[i] : Fate::not_run;
      const Fate other = i < second.size() ? second[i] : Fate::not_run;
      const bool one_counts = one == Fate::yes;
      const bool other_counts = other == Fate::yes || other == Fate::unknown;
      paired_ &= (one == Fate::not_run) == (other == Fate::not_run);
      first_trials_ += one != Fate::not_run;
      second_trials_ += other != Fate::not_run;
      first_yes_ += one_counts;
      second_yes_ += other_counts;
      both_ += one_counts && other_counts;
    }
  }

  bool can_test() const { return first_trials_ > 1 && second_trials_ > 1; }
  bool paired() const { return paired_; }

  double lower_end() const {
    const double z = normal_critical(default_confidence);
    if (difference() == -1) return -1;
    return edge_between(difference(), -1, [&](double delta) { return score(delta) <= z; });
  }

  /// Two-sided, if the first is the greater; else 1.
  double p() const { return difference() > 0 ? std::erfc(score(0) / std::numbers::sqrt2) : 1; }

 private:
  double difference() const { return first_yes_ / first_trials_ - second_yes_ / second_trials_; }

  double score(double delta) const {
    return (difference() - delta) / std::sqrt(paired_ ? tango(delta) : miettinen_nurminen(delta));
  }

  // Each gives the variance of the difference at the likeliest shares that differ by `delta`.
  double tango(double delta) const {
    const double n = first_trials_;
    const double only_first = first_yes_ - both_;
    const double only_second = second_yes_ - both_;
    const double b = -only_first - only_second + (2 * n - only_first + only_second) * delta;
    const double c = -only_second * delta * (1 - delta);
    const double q = (std::sqrt(std::max(0.0, b * b - 8 * n * c)) - b) / (4 * n);
    return std::max(0.0, 2 * q + delta * (1 - delta)) / n;
  }

  double miettinen_nurminen(double delta) const {
    const auto slope = [](double yes, double trials, double share) {
      return (yes - trials * share) / std::max(share * (1 - share), 1e-300);
    };
    const double second =
        edge_between(std::max(0.0, -delta), std::min(1.0, 1 - delta), [&](double share) {
          return slope(first_yes_, first_trials_, share + delta) +
                     slope(second_yes_, second_trials_, share) >
                 0;
        });
    const double first = second + delta;
    const double n = first_trials_ + second_trials_;
    return (first * (1 - first) / first_trials_ + second * (1 - second) / second_trials_) * n /
           (n - 1);
  }

  bool paired_;
  double first_trials_ = 0;
  double second_trials_ = 0;
  double first_yes_ = 0;
  double second_yes_ = 0;
  double both_ = 0;
};

}  // namespace

Contrast contrast_shares(std::span<const Fate> first, std::span<const Fate> second, bool paired) {
  const LeastDifference forward(first, second, paired);
  const LeastDifference backward(second, first, paired);
  if (!forward.can_test()) return {};
  return {forward.lower_end(), -backward.lower_end(), std::min(forward.p(), backward.p()),
          forward.paired()};
}

}  // namespace bracon
