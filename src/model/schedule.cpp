#include "bracon/model/schedule.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "bracon/core/error.hpp"
#include "model/decimal.hpp"

namespace bracon {
namespace {

// A time that a key names is taken for a recorded one within this many intervals.
constexpr double slack = 1e-7;
// 0.3 / 0.1 is not quite 3 in binary; this share of it makes it so.
constexpr double quotient_error = 1e-12;

}  // namespace

Schedule::Schedule(const Clock& clock, const Parameters& parameters)
    : whole_intervals_(clock.whole_intervals) {
  const bool continuous = clock.kind == Clock::Kind::continuous;
  const std::string length_key = continuous ? "duration" : "generations";
  const double length = parameters.real(length_key);
  interval_ = continuous ? parameters.real("record.interval") : 1;

  if (length / interval_ < max_times) place_times(clock, length);
  if (size_ == 0) {
    throw ParameterError(length_key,
                         fmt::format("a duration of {} at intervals of {} passes the limit of {} "
                                     "records; shorten it or raise record.interval",
                                     length, interval_, max_times));
  }

  // A burn-in past the end leaves nothing to summarise, which the summary says.
  first_summarised_ = first_at_or_after(parameters.real("record.burn_in"));

  if (const double every = parameters.real("record.snapshot_every"); every > 0) {
    snapshot_stride_ = static_cast<std::size_t>(
        std::clamp(std::round(every / interval_), 1.0, static_cast<double>(size_)));
  }
  for (const double when : parameters.list("record.snapshot_times")) {
    const std::size_t index = first_at_or_after(when);
    if (index == size_ || time(index) - when > slack * std::min(interval_, length)) {
      throw ParameterError("record.snapshot_times",
                           fmt::format("record.snapshot_times: {} is not a recorded time; use "
                                       "multiples of {} up to the end, {}",
                                       when, interval_, time(size_ - 1)));
    }
    snapshot_indices_.push_back(index);
  }
  snapshot_replicates_ = parameters.list("record.snapshot_replicates");
  for (const double replicate : snapshot_replicates_) {
    if (replicate != std::floor(replicate)) {
      throw ParameterError(
          "record.snapshot_replicates",
          fmt::format("record.snapshot_replicates: {} is not a whole number", replicate));
    }
  }
}

void Schedule::place_times(const Clock& clock, double length) {
  if (whole_intervals_) {
    size_ = static_cast<std::size_t>(length / interval_ + slack) + 1;
    return;
  }
  const auto multiples_up_to = [&](double when) {
    return static_cast<std::size_t>(when / interval_ * (1 + quotient_error)) + 1;
  };
  if (clock.shared_ends != nullptr) {
    for (const double end : *clock.shared_ends) {
      if (end >= length) break;
      odd_.push_back({multiples_up_to(end) + odd_.size(), end});
    }
  }
  const std::size_t multiples = multiples_up_to(length);
  if (length * (1 - quotient_error) > static_cast<double>(multiples - 1) * interval_) {
    odd_.push_back({multiples + odd_.size(), length});
  }
  size_ = multiples + odd_.size();
}

std::size_t Schedule::first_at_or_after(double when) const {
  if (when <= 0) return 0;
  const double earliest = when - slack * std::min(interval_, when);
  std::size_t low = 0;
  for (std::size_t high = size_; low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (time(middle) < earliest) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::vector<Schedule::OddTime>::const_iterator Schedule::odd_from(std::size_t index) const {
  return std::partition_point(odd_.begin(), odd_.end(),
                              [&](const OddTime& odd) { return odd.index < index; });
}

double Schedule::time(std::size_t index) const {
  const auto odd = odd_from(index);
  if (odd != odd_.end() && odd->index == index) return odd->time;
  const auto count = static_cast<double>(index - (odd - odd_.begin()));
  if (!whole_intervals_) return decimal_multiple(count, interval_);
  const double per_unit = std::round(1 / interval_);  // as they were stored, to the bit
  return 1 / per_unit == interval_ ? count / per_unit : count * interval_;
}

bool Schedule::wants_snapshot(std::uint64_t replicate, std::size_t index) const {
  const auto holds = [](const auto& list, auto value) {
    return std::find(list.begin(), list.end(), value) != list.end();
  };
  const auto odd = odd_from(index);
  const bool regular = snapshot_stride_ > 0 && (odd == odd_.end() || odd->index != index) &&
                       (index - (odd - odd_.begin())) % snapshot_stride_ == 0;
  return (regular || holds(snapshot_indices_, index)) &&
         holds(snapshot_replicates_, static_cast<double>(replicate));
}

}  // namespace bracon
