#include "stats/contrast.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace bracon {
namespace {

constexpr double contrast_level = 1 - default_confidence;

// Each batch's share in the error of an estimate: their squares sum to the jackknife's variance.
std::map<std::size_t, double> error_terms(const LeaveOneOut& values) {
  RunningMean centre;
  for (const auto& entry : values.without) centre.add(entry.second);
  const auto n = static_cast<double>(values.without.size());
  std::map<std::size_t, double> terms = values.without;
  for (auto& entry : terms) entry.second = std::sqrt((n - 1) / n) * (centre.mean() - entry.second);
  return terms;
}

// The errors of a difference d = first - second, and of the second.
class JointError {
 public:
  JointError(const LeaveOneOut& first, const LeaveOneOut& second, bool paired) {
    std::map<std::size_t, double> others = error_terms(second);
    for (const auto& [batch, term] : error_terms(first)) {
      const auto partner = paired ? others.find(batch) : others.end();
      if (partner == others.end()) {
        add(parts_[1], term, 0);
      } else {
        add(parts_[0], term, partner->second);
        others.erase(partner);
      }
    }
    for (const auto& entry : others) add(parts_[2], 0, entry.second);
    parts_[0].most_freedom = std::min(first.most_freedom, second.most_freedom);
    parts_[1].most_freedom = first.most_freedom;
    parts_[2].most_freedom = second.most_freedom;
  }

  double pairs() const { return parts_[0].batches; }
  double error() const { return std::sqrt(variance_); }
  /// The second's error splits into a part that goes with d, and one that does not.
  double second_along() const { return covariance_ / error(); }
  double second_across() const {
    return std::sqrt(std::max(0.0, second_variance_ - second_along() * second_along()));
  }

  /// Satterthwaite's, for the pairs and the unpaired of either side.
  double degrees_of_freedom() const {
    double spread = 0;
    for (const Part& part : parts_) {
      const double freedom = std::max(1.0, std::min(part.batches - 1, part.most_freedom));
      spread += std::pow(part.variance / variance_, 2) / freedom;
    }
    return 1 / spread;
  }

 private:
  struct Part {
    double batches = 0;
    double variance = 0;
    double most_freedom = 0;
  };

  void add(Part& part, double first, double second) {
    const double difference = first - second;
    part.batches += 1;
    part.variance += difference * difference;
    variance_ += difference * difference;
    covariance_ += difference * second;
    second_variance_ += second * second;
  }

  std::array<Part, 3> parts_;
  double variance_ = 0;
  double covariance_ = 0;
  double second_variance_ = 0;
};

// The range of back(first) - back(second) on the ellipse that lies `t` errors from the estimates.
// The ellipse meets the line first = second exactly where the t test does not reject.
void range_on_ellipse(double first, double second, const JointError& joint, double t,
                      BackTransform back, Contrast& result) {
  constexpr int steps = 360;
  constexpr double endless = std::numeric_limits<double>::infinity();
  result.low = endless;
  result.high = -endless;
  for (int step = 0; step < steps; ++step) {
    const double angle = 2 * std::numbers::pi * step / steps;
    const double along = t * std::cos(angle);
    const double shift = along * joint.second_along() + t * std::sin(angle) * joint.second_across();
    const double difference = back(first + shift + along * joint.error()) - back(second + shift);
    // Between two infinite values, any difference is possible.
    result.low = std::isnan(difference) ? -endless : std::min(result.low, difference);
    result.high = std::isnan(difference) ? endless : std::max(result.high, difference);
  }
}

// Every replicate gave the same difference, which leaves only its sign to test.
void test_by_sign(double difference, double replicates, Contrast& result) {
  result.p = result.identical ? 1 : std::exp2(1 - replicates);
  if (result.identical) result.low = result.high = 0;
  if (result.p < contrast_level) result.low = result.high = difference;
}

}  // namespace

Contrast contrast_estimates(const LeaveOneOut& first, const LeaveOneOut& second, bool paired,
                            BackTransform back) {
  if (first.without.size() == 1 || second.without.size() == 1) return {};
  const JointError joint(first, second, paired);
  const double difference = first.value - second.value;
  if (!std::isfinite(difference + joint.error())) return {};
  Contrast result{.paired = joint.pairs() > 0};

  const double rounding = 1e-13 * (std::abs(first.value) + std::abs(second.value));
  const auto batches = static_cast<double>(std::max(first.without.size(), second.without.size()));
  if (joint.error() <= rounding * std::max(1.0, std::sqrt(batches))) {
    result.identical = std::abs(difference) <= rounding;
    test_by_sign(back != nullptr ? back(first.value) - back(second.value) : difference,
                 std::max(batches, 1.0), result);
    return result;
  }

  const double freedom = joint.degrees_of_freedom();
  const double t = student_critical(default_confidence, freedom);
  result.p = student_p(difference / joint.error(), freedom);
  result.low = difference - t * joint.error();
  result.high = difference + t * joint.error();
  if (back == nullptr) return result;
  range_on_ellipse(first.value, second.value, joint, t, back, result);
  // Both may lie where `back` is flat, as at the Poisson limit: the test then says nothing of it.
  if (result.p < contrast_level && result.low <= 0 && result.high >= 0) result.p = not_estimated;
  return result;
}

std::vector<double> holm_adjusted(const std::vector<double>& p) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < p.size(); ++i) {
    if (!std::isnan(p[i])) order.push_back(i);
  }
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return p[a] < p[b]; });
  std::vector<double> adjusted = p;
  double greatest = 0;
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    greatest = std::max(greatest, static_cast<double>(order.size() - rank) * p[order[rank]]);
    adjusted[order[rank]] = std::min(greatest, 1.0);
  }
  return adjusted;
}

}  // namespace bracon
