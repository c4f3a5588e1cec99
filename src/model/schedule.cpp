#include "bracon/model/schedule.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "bracon/core/error.hpp"

namespace bracon {
namespace {

// 0.3 / 0.1 is not quite 3 in binary; this much slack, in intervals, makes it so.
constexpr double slack = 1e-7;

}  // namespace

Schedule::Schedule(const Clock& clock, const Parameters& parameters) {
  const bool continuous = clock.kind == Clock::Kind::continuous;
  const std::string length_key = continuous ? "duration" : "generations";
  const double length = parameters.real(length_key);
  interval_ = continuous ? parameters.real("record.interval") : 1;

  const double last = std::floor(length / interval_ + slack);
  if (last >= max_times) {
    throw ParameterError(length_key,
                         fmt::format("a duration of {} at intervals of {} passes the limit of {} "
                                     "records; shorten it or raise record.interval",
                                     length, interval_, max_times));
  }
  if (last == 0 && length > 0) {
    throw ParameterError("record.interval",
                         fmt::format("record.interval ({}) is longer than the duration ({}), so "
                                     "only the start would be recorded; lower it",
                                     interval_, length));
  }
  size_ = static_cast<std::size_t>(last) + 1;

  // A burn-in past the end leaves nothing to summarise, which the summary says.
  const double burn_in = std::ceil(parameters.real("record.burn_in") / interval_ - slack);
  first_summarised_ = static_cast<std::size_t>(std::clamp(burn_in, 0.0, last + 1));

  if (const double every = parameters.real("record.snapshot_every"); every > 0) {
    snapshot_stride_ =
        static_cast<std::size_t>(std::clamp(std::round(every / interval_), 1.0, last + 1));
  }
  for (const double when : parameters.list("record.snapshot_times")) {
    const double index = std::round(when / interval_);
    if (index > last || std::abs(when / interval_ - index) > slack) {
      throw ParameterError("record.snapshot_times",
                           fmt::format("record.snapshot_times: {} is not a recorded time; use "
                                       "multiples of {} up to {}",
                                       when, interval_, time(size_ - 1)));
    }
    snapshot_indices_.push_back(static_cast<std::size_t>(index));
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

double Schedule::time(std::size_t index) const {
  // Dividing makes the third of the times 0.1 apart the 0.3 that a user types to select it.
  const double per_unit = std::round(1 / interval_);
  const auto steps = static_cast<double>(index);
  return 1 / per_unit == interval_ ? steps / per_unit : steps * interval_;
}

bool Schedule::wants_snapshot(std::uint64_t replicate, std::size_t index) const {
  const auto holds = [](const auto& list, auto value) {
    return std::find(list.begin(), list.end(), value) != list.end();
  };
  return ((snapshot_stride_ > 0 && index % snapshot_stride_ == 0) ||
          holds(snapshot_indices_, index)) &&
         holds(snapshot_replicates_, static_cast<double>(replicate));
}

}  // namespace bracon
