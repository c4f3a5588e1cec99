// Is a window of time still a transient? docs/stability.md gives the method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/stats/estimate.hpp"

namespace bracon {

/// How one series changes over a window.
struct DriftChange {
  enum class Of { level, swings };
  std::size_t series = 0;
  Of of = Of::level;
  /// The rise of a fitted line over the window, or that of the log of the standard deviation from
  /// its first half to its second.
  Estimate difference;
  double p = 1;  ///< after allowing for cycles and for the number of tests
};

struct Drift {
  /// The chance of finding drift in a stationary window is at most this.
  static constexpr double false_alarms = 0.05;

  std::uint64_t replicates = 0;
  /// Of the surest change that is large enough to matter, or 1; NaN if no test could be made.
  double p = not_estimated;
  /// Those that were detected: levels before swings, and then the surest first.
  std::vector<DriftChange> changes;
  /// How many more times to leave out, if the drift was seen to end in the window's first half.
  std::optional<std::size_t> settled_after;
};

/// Tests for a trend in level and for a change in the size of the swings, with replicates as the
/// independent units.
class DriftTest {
 public:
  static constexpr std::size_t least_times = 6;

  /// For windows of this many times. Only the first `swinging` series have their swings tested.
  DriftTest(std::size_t times, std::size_t series, std::size_t swinging);

  /// One replicate: each series at every time, on a scale such as log N.
  void add(const std::vector<std::vector<double>>& series);

  Drift result() const;

 private:
  /// Of one series in one window, over the replicates.
  struct Contrasts {
    RunningMean trend;
    RunningMean log_ratio;
    RunningMean variance;  ///< about the replicate's own straight line
  };
  struct Window {
    std::size_t start = 0;
    std::vector<Contrasts> series;
  };

  double trend_by_cycles(const Window& window, std::size_t series) const;
  std::vector<DriftChange> changes(const Window& window) const;
  bool has_slowed(const Window& window, const DriftChange& change) const;

  std::size_t times_;
  std::size_t swinging_;
  std::uint64_t replicates_ = 0;
  std::vector<std::vector<double>> sums_;  ///< over replicates, of each series at each time
  std::vector<Window> windows_;            ///< the whole, then those that start later
};

}  // namespace bracon
