#include "bracon/stats/random_search.hpp"

#include <algorithm>
#include <numbers>

namespace bracon {
namespace {

// The integral of the squared share by which two discs overlap, in units of a disc's area.
constexpr double squared_overlap = 1 - 16 / (3 * std::numbers::pi * std::numbers::pi);

// A sum that is more skewed than a Poisson count with this mean is too far from normal.
constexpr double least_expected_events = 20;

}  // namespace

void RandomSearchTest::add(const SampleMoments& attacks, double searchers) {
  const double q = share_.mean;
  const double pairs = searchers * (searchers - 1);
  const double mean = searchers * q;
  const double variance = mean * (1 - q) + pairs * share_.variance;

  if (attacks.shows_dispersion()) {
    const double covariance = searchers * share_.variance;
    expected_excess_ += attacks.cv2_weight() * (variance - covariance - mean);
    expected_squared_mean_ += attacks.cv2_weight() * (mean * mean + covariance);
  }
  if (attacks.size == 0 || searchers < 2 || q <= 0 || q > 1 - 1e-12) return;

  // The binomial's second orthogonal polynomial, averaged over targets: its expectation is 0.
  const double shift = attacks.mean - mean;
  const double excess = attacks.variance * (attacks.size - 1) / attacks.size + shift * shift -
                        (1 - 2 * q) * shift - variance;

  // Generations count equally, but for those so sparse that their excess is skewed. The weight
  // must not depend on the attacks, or the expectation would move.
  const double patch = std::min(q, 1 - q);  // of a wide disc, what it misses makes the pattern
  const double independent_targets = 1 / (1 / attacks.size + squared_overlap * patch);
  const double spread = variance * std::sqrt(2 / independent_targets);
  const double skewness = (2 + 1 / variance) * std::sqrt(2 / independent_targets);
  const double weight = 1 / std::sqrt(1 + 4 * skewness * skewness);
  score_ += weight * excess / spread;
  null_variance_ += weight * weight;
  null_third_moment_ += weight * weight * weight * skewness;
  informed_ = true;
}

void RandomSearchTest::end_replicate() {
  if (informed_) scores_.add(score_);
  score_ = 0;
  informed_ = false;
}

bool RandomSearchTest::scarce() const {
  return std::pow(null_variance_, 3) < least_expected_events * std::pow(null_third_moment_, 2);
}

double RandomSearchTest::p() const {
  if (replicates() < 2 || !scarce()) return scores_.p_zero();
  // Replicates that all lack a rare event agree closely, which must not pass for evidence.
  const auto n = static_cast<double>(replicates());
  const double variance = std::max(scores_.variance(), null_variance_ / n);
  return student_p(scores_.mean() / std::sqrt(variance / n), n - 1);
}

double RandomSearchTest::expected_cv2() const {
  return expected_squared_mean_ > 0 ? expected_excess_ / expected_squared_mean_ : not_estimated;
}

}  // namespace bracon
