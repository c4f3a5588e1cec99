#include "bracon/stats/count_sample.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

/// Hands out adjoining classes, each widened until it cuts no class of the sample.
class ClassCutter {
 public:
  explicit ClassCutter(const CountSample& sample) : sample_(sample), low_(sample.lowest) {}

  bool done() const { return done_; }
  double low() const { return low_; }

  CountClass take(double high) {
    CountClass taken{low_, std::min(high, sample_.highest), 0};
    for (; next_ < sample_.classes.size() && sample_.classes[next_].low <= taken.high; ++next_) {
      taken.high = std::max(taken.high, sample_.classes[next_].high);
      taken.hosts += sample_.classes[next_].hosts;
    }
    done_ = taken.high == sample_.highest;
    low_ = taken.high + 1;
    return taken;
  }

 private:
  const CountSample& sample_;
  std::size_t next_ = 0;
  double low_;
  bool done_ = false;
};

/// The least count up to which, from `low`, `enough` hosts are expected; or else the highest.
double reach_of_class(const CountSample& sample, const CountDistribution& counts, double low,
                      double enough) {
  const auto suffices = [&](double high) { return sample.expected(counts, low, high) >= enough; };
  double short_of = low - 1;
  double high = low;
  while (!suffices(high)) {
    if (high >= sample.highest || high > 1e15) return sample.highest;
    short_of = high;
    high = std::min(2 * high - low + 1, sample.highest);
  }
  while (high - short_of > 1) {
    const double middle = std::floor((short_of + high) / 2);
    (suffices(middle) ? high : short_of) = middle;
  }
  return high;
}

}  // namespace

double CountSample::hosts() const {
  double total = 0;
  for (const CountClass& one : classes) total += one.hosts;
  return total;
}

bool CountSample::censored() const {
  return !std::all_of(classes.begin(), classes.end(), [](const auto& one) { return one.exact(); });
}

double CountSample::mean() const {
  if (censored()) return not_estimated;
  double total = 0;
  for (const CountClass& one : classes) total += one.hosts * one.low;
  return total / hosts();
}

double CountSample::variance() const {
  if (hosts() < 2) return not_estimated;
  const double centre = mean();
  double squares = 0;
  for (const CountClass& one : classes) {
    squares += one.hosts * (one.low - centre) * (one.low - centre);
  }
  return squares / (hosts() - 1);
}

double CountSample::expected(const CountDistribution& counts, double low, double high) const {
  return hosts() *
         std::exp(counts.log_probability(low, high) - counts.log_probability(lowest, highest));
}

GoodnessOfFit goodness_of_fit(const CountSample& sample, const CountDistribution& counts,
                              int fitted_parameters) {
  // The same hosts in one class: all that expectations need, and quick to total.
  const CountSample whole{
      {{sample.lowest, sample.highest, sample.hosts()}}, sample.lowest, sample.highest};
  const double enough = std::max(5.0, whole.hosts() / 10'000);  // bounds the number of classes
  GoodnessOfFit result;
  for (ClassCutter cutter(sample); !cutter.done();) {
    CountClass pooled = cutter.take(reach_of_class(whole, counts, cutter.low(), enough));
    if (!cutter.done() && whole.expected(counts, cutter.low(), sample.highest) < enough) {
      pooled.hosts += cutter.take(sample.highest).hosts;
      pooled.high = sample.highest;
    }
    result.classes.push_back(pooled);
    result.expected.push_back(whole.expected(counts, pooled.low, pooled.high));
  }

  const int freedom = static_cast<int>(result.classes.size()) - 1 - fitted_parameters;
  if (freedom < 1) return result;
  result.chi_square = 0;
  for (std::size_t i = 0; i < result.classes.size(); ++i) {
    const double excess = result.classes[i].hosts - result.expected[i];
    result.chi_square += excess * excess / result.expected[i];
  }
  result.degrees_of_freedom = freedom;
  result.p = chi_square_tail(result.chi_square, freedom);
  return result;
}

std::vector<CountClass> histogram(const CountSample& sample, int at_most) {
  const double first = sample.classes.front().low;
  const double last = sample.classes.back().low;
  // Counts far from zero get one class for all below them, and bins of their own width.
  const double start =
      first - sample.lowest > std::max<double>(last - first, at_most) ? first : sample.lowest;
  const double width = std::ceil((last - start + 1) / at_most);
  std::vector<CountClass> bins;
  ClassCutter cutter(sample);
  if (start > sample.lowest) bins.push_back(cutter.take(start - 1));
  while (!cutter.done()) {
    bins.push_back(cutter.take(cutter.low() > last ? sample.highest : cutter.low() + width - 1));
  }
  return bins;
}

}  // namespace bracon
