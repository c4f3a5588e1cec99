#include "study/fits/series/count_periods.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace bracon::study {

CountPeriods::CountPeriods(std::vector<double> times) : ends_(std::move(times)) {
  ends_.erase(std::unique(ends_.begin(), ends_.end()), ends_.end());
  lengths_.resize(ends_.size());
  std::adjacent_difference(ends_.begin(), ends_.end(), lengths_.begin());
  if (ends_.size() < 2) return;
  lengths_[0] = lengths_[1];
  const double least = *std::min_element(lengths_.begin(), lengths_.end());
  std::size_t regular = 0;
  for (const double length : lengths_) {
    even_ &= std::abs(length / least - std::round(length / least)) < 1e-6;
    regular += length < 1.5 * least ? 1 : 0;
  }
  even_ &= 2 * regular > lengths_.size();
  if (even_) lengths_.assign(lengths_.size(), least);
}

double CountPeriods::start(double time) const {
  if (!counts()) return time;
  const auto next = std::lower_bound(ends_.begin(), ends_.end() - 1, time);
  const double length = lengths_[next - ends_.begin()];
  // Exactly the row before, where only rounding sets them apart.
  const double before = next == ends_.begin() ? 0 : *(next - 1);
  return std::abs(time - length - before) < 1e-6 * length ? before : time - length;
}

std::string CountPeriods::words(double unit) const {
  if (!even_) return "the time since the row before";
  return fmt::format("the period of length {:g} that ends at its time", lengths_[0] * unit);
}

}  // namespace bracon::study
