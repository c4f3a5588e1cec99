#include "bracon/stats/replicated_counts.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "bracon/stats/cv2.hpp"
#include "stats/adequacy.hpp"
#include "stats/conditional_counts.hpp"

namespace bracon {
namespace {

// Samples wait until this many have come, which then fix the point about which the likelihood of
// all is expanded. With fewer the maximum is exact; with more it is one Newton step from there.
constexpr std::size_t max_waiting_samples = 1 << 19;

// A likelihood that still rises here rises for ever.
constexpr double greatest_inverse_k = 1e9;

void add_frequencies(std::span<const double> frequencies, std::vector<double>& sums) {
  if (sums.size() < frequencies.size()) sums.resize(frequencies.size());
  for (std::size_t x = 0; x < frequencies.size(); ++x) sums[x] += frequencies[x];
}

}  // namespace

struct ReplicatedCounts::Tally {
  struct Sample {
    double size;
    double sum;
    double nominal_mean;
    std::size_t batch;
  };
  struct Batch {
    std::vector<double> observed, poisson, negative_binomial;
    conditional::Slope slope;  ///< the samples' part
    double poisson_information = 0;
    double members = 0;
    double samples = 0, means = 0;
    double ratio_samples = 0, ratios = 0;
  };

  double maximise() const;
  void digest_waiting();
  LeaveOneOut root_of_score() const;
  Estimate inverse_k(const LeaveOneOut& root) const;
  Adequacy adequacy(std::vector<double> Batch::*expected) const;

  CountComparison result;
  RunningCv2 cv2;
  std::map<std::size_t, Batch> batches;
  std::uint64_t replicate = 0;
  std::vector<Sample> waiting;
  std::optional<double> alpha;
  bool replicate_has_samples = false;
  double nominal_poisson_zeros = 0;
  double nominal_negative_binomial_zeros = 0;
};

// Newton's method, kept within a bracket of the root of the score.
double ReplicatedCounts::Tally::maximise() const {
  const auto slope_at = [&](double at) {
    conditional::Slope slope = conditional::slope_of_frequencies(result.observed, at);
    for (const Sample& sample : waiting) {
      slope += conditional::slope_of_sample(sample.size, sample.sum, at);
    }
    return slope;
  };
  const Estimate moments = cv2.estimate();
  if (moments.units == 0 || slope_at(0).score <= 0) return 0;
  // The moments have no denominator when every sample's counts all fall on one member.
  if (!moments.has_value()) return greatest_inverse_k;

  double low = 0;
  double high = greatest_inverse_k;
  double at = std::clamp(moments.value, 1e-6, 1e6);
  for (int i = 0; i < 200; ++i) {
    const conditional::Slope slope = slope_at(at);
    (slope.score > 0 ? low : high) = at;
    const double step = slope.score / slope.information;
    if (slope.information > 0 && std::abs(step) < 1e-7 * at + 1e-12) return at;
    const bool trusted = slope.information > 0 && at + step > low && at + step < high;
    at = trusted ? at + step : std::min((low + high) / 2, 4 * at);
    if (high - low < 1e-9 * high) break;
  }
  return at;
}

void ReplicatedCounts::Tally::digest_waiting() {
  if (!alpha) alpha = maximise();
  // Later replicates may reach classes that none has so far.
  const std::size_t classes = 2 * result.observed.size() + 8;
  for (const Sample& sample : waiting) {
    Batch& batch = batches[sample.batch];
    batch.poisson.resize(classes);
    batch.negative_binomial.resize(classes);
    conditional::add_expected(sample.size, sample.sum, 0, batch.poisson);
    conditional::add_expected(sample.size, sample.sum, *alpha, batch.negative_binomial);
    batch.slope += conditional::slope_of_sample(sample.size, sample.sum, *alpha);
    batch.poisson_information += conditional::poisson_information(sample.size, sample.sum);

    const double m = sample.nominal_mean;
    nominal_poisson_zeros += sample.size * std::exp(-m);
    nominal_negative_binomial_zeros +=
        sample.size * std::exp(*alpha > 0 ? -std::log1p(m * *alpha) / *alpha : -m);
  }
  waiting.clear();
}

// Near the maximum each batch's score is linear in alpha, so the root is a ratio of sums.
LeaveOneOut ReplicatedCounts::Tally::root_of_score() const {
  if (result.cv2.units == 0 || *alpha >= greatest_inverse_k) return {};
  RatioByReplicate root;
  for (const auto& [index, batch] : batches) {
    if (batch.poisson_information == 0) continue;
    conditional::Slope slope = conditional::slope_of_frequencies(batch.observed, *alpha);
    slope += batch.slope;
    const double information = *alpha > 0 ? slope.information : batch.poisson_information;
    root.add(index, slope.score + information * *alpha, information);
  }
  return root.leave_one_out();
}

Estimate ReplicatedCounts::Tally::inverse_k(const LeaveOneOut& root) const {
  if (result.cv2.units == 0) return {};
  if (*alpha >= greatest_inverse_k) {
    return {.value = std::numeric_limits<double>::infinity(), .units = result.cv2.units};
  }
  const Estimate free = estimate_on_log1p_scale(root);
  Estimate bounded{.value = free.has_value() ? std::max(free.value, 0.0) : *alpha,
                   .units = result.cv2.units};
  if (free.has_interval() && result.cv2.has_interval()) {
    bounded.low = std::max(free.low, 0.0);
    bounded.high = std::max(free.high, 0.0);
  }
  return bounded;
}

Adequacy ReplicatedCounts::Tally::adequacy(std::vector<double> Batch::*expected) const {
  std::vector<FrequencyPair> units;
  units.reserve(batches.size());
  for (const auto& [index, batch] : batches) units.push_back({batch.observed, batch.*expected});
  Adequacy judged = judge_adequacy(units, result.observed);
  judged.zero_error.units = judged.largest_error.units = result.replicates;
  if (!result.cv2.has_interval()) judged.verdict = Adequacy::Verdict::undecided;
  return judged;
}

ReplicatedCounts::ReplicatedCounts() : tally_(std::make_unique<Tally>()) {}
ReplicatedCounts::~ReplicatedCounts() = default;

void ReplicatedCounts::add(std::span<const double> frequencies, double nominal_mean) {
  const SampleMoments sample(frequencies);
  if (sample.size == 0) return;
  Tally& tally = *tally_;
  const std::size_t index = batch_of(tally.replicate);
  Tally::Batch& batch = tally.batches[index];

  add_frequencies(frequencies, tally.result.observed);
  add_frequencies(frequencies, batch.observed);
  batch.members += sample.size;
  batch.samples += 1;
  batch.means += sample.mean;
  if (sample.shows_dispersion()) {
    batch.ratio_samples += 1;
    batch.ratios += sample.variance / sample.mean;
  }
  tally.cv2.add(sample);
  tally.waiting.push_back({sample.size, sample.sum, nominal_mean, index});
  tally.replicate_has_samples = true;
  ++tally.result.samples;
}

void ReplicatedCounts::begin_replicate(std::uint64_t index) { tally_->replicate = index; }

void ReplicatedCounts::end_replicate() {
  Tally& tally = *tally_;
  const std::uint64_t index = tally.replicate++;
  if (!tally.replicate_has_samples) return;
  tally.replicate_has_samples = false;
  ++tally.result.replicates;
  tally.cv2.end_replicate(index);
  if (tally.alpha || tally.waiting.size() >= max_waiting_samples) tally.digest_waiting();
}

CountComparison ReplicatedCounts::finish() {
  end_replicate();
  Tally& tally = *tally_;
  CountComparison& result = tally.result;
  if (result.samples == 0) return result;
  tally.digest_waiting();

  RunningRatio mean;
  RunningRatio variance_to_mean;
  RunningRatio zero_share;
  double members = 0;
  for (const auto& [index, batch] : tally.batches) {
    mean.add(batch.means, batch.samples);
    if (batch.ratio_samples > 0) variance_to_mean.add(batch.ratios, batch.ratio_samples);
    zero_share.add(batch.observed[0], batch.members);
    members += batch.members;
  }
  result.cv2 = tally.cv2.estimate();
  result.mean = mean.estimate();
  result.variance_to_mean = variance_to_mean.estimate();
  result.zero_share = zero_share.estimate();
  result.mean.units = result.zero_share.units = result.replicates;
  result.variance_to_mean.units = result.cv2.units;
  for (Estimate* never_negative : {&result.mean, &result.variance_to_mean, &result.zero_share}) {
    if (never_negative->low < 0) never_negative->low = 0;
  }
  if (result.zero_share.high > 1) result.zero_share.high = 1;

  result.cv2_values = tally.cv2.ratio().leave_one_out();
  result.uneven = tally.cv2.ratio().effective_batches() <
                  static_cast<double>(result.cv2_values.without.size()) / 2;
  result.inverse_k_values = tally.root_of_score();
  result.inverse_k = tally.inverse_k(result.inverse_k_values);
  result.poisson = tally.adequacy(&Tally::Batch::poisson);
  result.negative_binomial = tally.adequacy(&Tally::Batch::negative_binomial);
  result.nominal_poisson_zero = tally.nominal_poisson_zeros / members;
  if (result.inverse_k.has_value()) {
    result.nominal_negative_binomial_zero = tally.nominal_negative_binomial_zeros / members;
  }
  return result;
}

}  // namespace bracon
