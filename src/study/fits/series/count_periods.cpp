#include "study/fits/series/count_periods.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace bracon::study {

CountPeriods::CountPeriods(std::vector<double> times, bool start_given) : ends_(std::move(times)) {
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
  first_from_start_ = !even_ && start_given && ends_[0] > 0;
  if (first_from_start_) lengths_[0] = ends_[0];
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
  if (first_from_start_) {
    return fmt::format(
        "the time since the row before, and the first over the {:g} since --start (if it covers "
        "less, put a row with NA where it begins)",
        lengths_[0] * unit);
  }
  if (!even_ && ends_[0] > 0) {
    return fmt::format(
        "the time since the row before; the first is taken to cover {:g} as the second does, but "
        "no time before the start (if not, put a row with NA where it begins)",
        lengths_[0] * unit);
  }
  if (!even_) return "the time since the row before";
  return fmt::format("the period of length {:g} that ends at its time", lengths_[0] * unit);
}

}  // namespace bracon::study
