#include "bracon/stats/random_search.hpp"

#include <algorithm>
#include <numbers>

namespace bracon {
namespace {

// The integral of the squared share by which two discs overlap, in units of a disc's area.
constexpr double squared_overlap = 1 - 16 / (3 * std::numbers::pi * std::numbers::pi);

// A sum that is more skewed than a Poisson count with this mean is too far from normal.
constexpr double least_expected_events = 20;

// Random search so seldom puts the interval for CV^2 this far above its own that the test can
// reject whenever it does, at no cost to its level.
constexpr double cv2_margin = 0.2;

}  // namespace

void RandomSearchTest::add(const SampleMoments& attacks, double searchers) {
  const double q = share_.mean;
  const double pairs = searchers * (searchers - 1);
  const double mean = searchers * q;
  const double variance = mean * (1 - q) + pairs * share_.variance;

  cv2_.add(attacks);
  if (attacks.shows_dispersion()) {
    const double covariance = searchers * share_.variance;
    expected_excess_ += attacks.cv2_weight() * (variance - covariance - mean);
    expected_squared_mean_ += attacks.cv2_weight() * (mean * mean + covariance);
  }
  if (attacks.size == 0 || searchers < 2 || q <= 0 || q > 1 - 1e-12) return;

  // The binomial's second orthogonal polynomial, averaged over targets: its expectation is 0.
  const double shift = attacks.mean - mean;
  const double scatter = attacks.variance * (attacks.size - 1) / attacks.size;
  const double excess = scatter + shift * shift - (1 - 2 * q) * shift - variance;

  // Generations count equally, but for those so sparse that their excess is skewed. The weight
  // must not depend on the attacks, or the expectation would move.
  const double patch = std::min(q, 1 - q);  // of a wide disc, what it misses makes the pattern
  const double independent_targets = 1 / (1 / attacks.size + squared_overlap * patch);
  const double spread = variance * std::sqrt(2 / independent_targets);
  const double skewness = (2 + 1 / variance) * std::sqrt(2 / independent_targets);
  const double weight = 1 / std::sqrt(1 + 4 * skewness * skewness);
  score_ += weight * excess / spread;
  const double seen_pairs = scatter + attacks.mean * (attacks.mean - 1);
  const double expected_pairs = pairs * (q * q + share_.variance);
  pairs_ += weight * (seen_pairs + expected_pairs) / spread;
  surplus_pairs_ += weight * (seen_pairs - expected_pairs) / spread;
  null_variance_ += weight * weight;
  null_third_moment_ += weight * weight * weight * skewness;
  informed_ = true;
}

void RandomSearchTest::end_replicate() {
  if (informed_) {
    relative_scores_.add(scores_.count(), score_, pairs_);
    scores_.add(score_);
  }
  cv2_.end_replicate();
  pairs_ = 0;
  score_ = 0;
  informed_ = false;
}

bool RandomSearchTest::scarce() const {
  return std::pow(null_variance_, 3) < least_expected_events * std::pow(null_third_moment_, 2);
}

double RandomSearchTest::p_of_scores() const {
  const auto n = static_cast<double>(replicates());
  double error = std::sqrt(scores_.variance() / n);
  // Aggregation makes scores of such different sizes that their spread hides their common sign.
  // A score is at most its pairs of attacks, and the ratio of the two varies little.
  if (scores_.mean() > 0 && surplus_pairs_ > 0) {
    const LeaveOneOut ratio = relative_scores_.leave_one_out();
    error = scores_.mean() * ratio.standard_error() / ratio.value;
  }
  // Replicates that all lack a rare event agree closely, which must not pass for evidence.
  if (scarce()) error = std::max(error, std::sqrt(null_variance_) / n);
  const double t = scores_.mean() / error;
  return std::isfinite(t) ? student_p(t, n - 1) : not_estimated;
}

double RandomSearchTest::p_of_cv2() const {
  const double bound = expected_cv2() + cv2_margin;
  if (!(cv2_.estimate().low > bound)) return not_estimated;
  return p_on_log1p_scale(cv2_.ratio().leave_one_out(), bound);
}

double RandomSearchTest::p() const {
  return replicates() < 2 ? not_estimated : std::fmin(p_of_scores(), p_of_cv2());
}

double RandomSearchTest::expected_cv2() const {
  return expected_squared_mean_ > 0 ? expected_excess_ / expected_squared_mean_ : not_estimated;
}

}  // namespace bracon
