#include "bracon/stats/drift.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace bracon {
namespace {

// The line through a wave with at least one and a half cycles rises or falls by less than this
// many times the wave's standard deviation.
constexpr double trend_of_a_wave = 1.6;

// Smaller changes do not matter, however sure: in standard deviations, and as a factor.
constexpr double least_trend = 0.2;
constexpr double least_swing_factor = 1.25;

// Of the false alarms that are allowed. The swings have the rest.
constexpr double share_of_levels = 0.8;

struct Spread {
  double trend = 0;  ///< the rise of the least-squares line, from the first value to the last
  double variance = 0;
  double variance_about_line = 0;
};

Spread spread_of(std::span<const double> values) {
  const auto n = static_cast<double>(values.size());
  double sum = 0;
  double squares = 0;
  double with_time = 0;
  double time = -(n - 1) / 2;
  for (const double value : values) {
    const double x = value - values[0];  // so that a constant has no variance at all
    sum += x;
    squares += x * x;
    with_time += x * time;
    time += 1;
  }
  const double variance = std::max(0.0, squares / n - sum * sum / (n * n));
  const double of_line = 12 * with_time * with_time / (n * n * (n * n - 1));
  return {12 * with_time / (n * (n + 1)), variance, std::max(0.0, variance - of_line)};
}

// Student's test that the expectation lies within `allowance` of 0.
double p_beyond(const RunningMean& values, double allowance) {
  const auto n = static_cast<double>(values.count());
  const double excess = std::abs(values.mean()) - allowance;
  if (excess <= 0) return 1;
  const double t = excess / std::sqrt(values.variance() / n);
  return std::isfinite(t) ? student_p(t, n - 1) : 0;
}

// Simes's rule, which unlike Bonferroni's costs little when the series move together. It leaves
// the surest change first.
void allow_for_their_number(std::vector<DriftChange>& changes, double share) {
  std::stable_sort(changes.begin(), changes.end(),
                   [](const DriftChange& a, const DriftChange& b) { return a.p < b.p; });
  const double factor = static_cast<double>(changes.size()) / share;
  double least = 1;
  for (std::size_t rank = changes.size(); rank > 0; --rank) {
    least = std::min(least, changes[rank - 1].p * factor / static_cast<double>(rank));
    changes[rank - 1].p = least;
  }
}

bool is_detected(const DriftChange& change) { return change.p < Drift::false_alarms; }

}  // namespace

DriftTest::DriftTest(std::size_t times, std::size_t series, std::size_t swinging)
    : times_(times), swinging_(swinging), sums_(series) {
  for (const std::size_t start : {std::size_t{0}, times / 16, times / 8, times / 4, times / 2}) {
    if (times - start < least_times || (!windows_.empty() && start == 0)) continue;
    windows_.push_back({start, std::vector<Contrasts>(series)});
  }
}

void DriftTest::add(const std::vector<std::vector<double>>& series) {
  ++replicates_;
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    sums_[i].resize(times_);
    for (std::size_t t = 0; t < times_; ++t) sums_[i][t] += series[i][t];
    for (Window& window : windows_) {
      const std::span<const double> values = std::span(series[i]).subspan(window.start);
      const Spread first = spread_of(values.first(values.size() / 2));
      const Spread second = spread_of(values.last(values.size() / 2));
      // It keeps the ratio finite where one half is constant.
      const double floor = 1e-3 * (first.variance + second.variance) + 1e-300;
      Contrasts& contrasts = window.series[i];
      const Spread whole = spread_of(values);
      contrasts.trend.add(whole.trend);
      contrasts.log_ratio.add(std::log((second.variance + floor) / (first.variance + floor)) / 2);
      contrasts.variance.add(whole.variance_about_line);
    }
  }
}

// Replicates that cycle in step agree on a trend that is no drift. The variance that they have in
// common is their mean covariance, which is 0 but for chance when their phases are independent.
double DriftTest::trend_by_cycles(const Window& window, std::size_t series) const {
  const auto n = static_cast<double>(replicates_);
  const double own = window.series[series].variance.mean();
  const double of_sum =
      spread_of(std::span(sums_[series]).subspan(window.start)).variance_about_line;
  const double common = (of_sum - n * own) / (n * (n - 1));
  return common > own / (n + 1) ? trend_of_a_wave * std::sqrt(common) : 0;
}

std::vector<DriftChange> DriftTest::changes(const Window& window) const {
  std::vector<DriftChange> levels;
  std::vector<DriftChange> swings;
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    const Contrasts& contrasts = window.series[i];
    levels.push_back({i, DriftChange::Of::level, contrasts.trend.estimate()});
    if (std::abs(contrasts.trend.mean()) > least_trend * std::sqrt(contrasts.variance.mean())) {
      levels.back().p = p_beyond(contrasts.trend, trend_by_cycles(window, i));
    }
    if (i >= swinging_) continue;
    swings.push_back({i, DriftChange::Of::swings, contrasts.log_ratio.estimate()});
    if (std::abs(contrasts.log_ratio.mean()) > std::log(least_swing_factor)) {
      swings.back().p = p_beyond(contrasts.log_ratio, 0);
    }
  }
  allow_for_their_number(levels, share_of_levels);
  allow_for_their_number(swings, 1 - share_of_levels);
  levels.insert(levels.end(), swings.begin(), swings.end());
  return levels;
}

// A shorter window hides a steady trend more easily, so finding nothing is not enough: what
// drifted must also be shown to have slowed to less than half its pace.
bool DriftTest::has_slowed(const Window& window, const DriftChange& change) const {
  const double length = static_cast<double>(times_ - window.start) / static_cast<double>(times_);
  const Contrasts& contrasts = window.series[change.series];
  const Estimate left =
      (change.of == DriftChange::Of::level ? contrasts.trend : contrasts.log_ratio).estimate(0.8);
  const double at_same_pace = length * change.difference.value;
  return (at_same_pace > 0 ? left.high : left.low) / at_same_pace < 0.5;
}

Drift DriftTest::result() const {
  Drift drift;
  drift.replicates = replicates_;
  if (replicates_ < 2 || windows_.empty() || sums_.empty()) return drift;
  drift.p = 1;
  for (const DriftChange& change : changes(windows_.front())) {
    drift.p = std::min(drift.p, change.p);
    if (is_detected(change)) drift.changes.push_back(change);
  }
  if (drift.changes.empty()) return drift;

  // The start after the first that has settled, as a margin, if no drift shows from there on.
  for (std::size_t i = windows_.size() - 1; i > 0; --i) {
    const std::vector<DriftChange> later = changes(windows_[i]);
    if (std::any_of(later.begin(), later.end(), is_detected)) break;
    if (has_slowed(windows_[i], drift.changes.front())) {
      drift.settled_after = windows_[std::min(i + 1, windows_.size() - 1)].start;
    }
  }
  return drift;
}

}  // namespace bracon
