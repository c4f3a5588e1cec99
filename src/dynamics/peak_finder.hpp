#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/dynamics/trajectory.hpp"

namespace bracon {

/// A maximum of the first variable.
struct Peak {
  double time;
  State state;
  double height;   ///< above its lowest value since the peak before
  State integral;  ///< of the state, from time 0 to about then
  /// When it had risen half of that height. On a flat top, `time` itself is a matter of rounding.
  double rise_time;
};

/// A maximum or minimum of any variable.
struct TurningPoint {
  double time;
  std::size_t variable;
  double value;
};

/// Follows a differential equation one step at a time, and notes where it turns.
class PeakFinder {
 public:
  PeakFinder(System system, const State& initial, double tolerance, std::uint64_t steps);

  /// False once the path has diverged, or the steps or the time have run out.
  bool step();

  Trajectory path;
  Trajectory::Progress progress = Trajectory::Progress::paused;
  std::optional<Peak> peak;  ///< within the last step
  std::vector<TurningPoint> turns;

 private:
  struct Point {
    double time, value, rate;
  };

  void note_turn(std::size_t variable, double time);
  double time_of_rise_to(double level) const;

  std::uint64_t steps_left_;
  State state_;  ///< before the last step
  State rates_;
  State integral_;
  double lowest_;
  std::vector<Point> rise_;  ///< of the first variable, since about its lowest value
  double last_peak_time_ = 0;
  double short_step_ = 0;
  double short_steps_until_ = 0;
};

}  // namespace bracon
