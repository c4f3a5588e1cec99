#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/model/description.hpp"

namespace bracon {

/// When one scenario is recorded: at 0, interval, 2 interval ... and at its end.
class Schedule {
 public:
  static constexpr std::size_t max_times = 10'000'001;

  /// Throws ParameterError if the keys of the clock and of [record] disagree.
  Schedule(const Clock& clock, const Parameters& parameters);

  /// The number of recorded times, the initial state included.
  std::size_t size() const { return size_; }
  double time(std::size_t index) const;
  /// Whether the end is not a multiple of the interval.
  bool ends_between_records() const { return !odd_.empty() && odd_.back().index + 1 == size_; }
  /// The first time that summaries use: the first at or after `record.burn_in`.
  std::size_t first_summarised() const { return first_summarised_; }
  bool wants_snapshot(std::uint64_t replicate, std::size_t index) const;

 private:
  /// A recorded time that is not a multiple of the interval.
  struct OddTime {
    std::size_t index;
    double time;
  };

  void place_times(const Clock& clock, double length);
  /// `size()` if there is none.
  std::size_t first_at_or_after(double when) const;
  std::vector<OddTime>::const_iterator odd_from(std::size_t index) const;

  double interval_;
  bool whole_intervals_;
  std::vector<OddTime> odd_;
  std::size_t size_ = 0;
  std::size_t first_summarised_;
  std::size_t snapshot_stride_ = 0;
  std::vector<std::size_t> snapshot_indices_;
  std::vector<double> snapshot_replicates_;
};

}  // namespace bracon
