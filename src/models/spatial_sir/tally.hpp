// The account of an epidemic that every method keeps, and all that it reports but snapshots.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "bracon/model/model.hpp"
#include "models/spatial_sir/initial_population.hpp"
#include "models/spatial_sir/settings.hpp"

namespace bracon::sir {

/// An infection that is under way.
struct Case {
  std::uint32_t secondary : 31 = 0;  ///< the cases credited to it so far
  std::uint32_t is_first : 1 = 0;    ///< 1 if it was there at time 0
};

class Tally {
 public:
  Tally(const Settings& settings, const InitialPopulation& initial);

  const Census& census() const { return census_; }
  /// The end of the interval that is being simulated, or else of the last one.
  double horizon() const { return horizon_; }
  /// Whether the counts and rates alone rule out any further event.
  bool over(const Settings& settings) const;

  /// Starts a new count of incidence, unless this interval is already open.
  void open(const Interval& interval);
  void infect(Point place);
  void remove(const Case& finished);
  void wane(std::uint64_t count);
  /// Notes the peak and the end, once all the changes of one time are in.
  void stamp(double time);

  void observe(Observer& observer) const;
  void state(Archive& archive);

 private:
  void extend_front(Point place);

  Arena arena_;
  std::optional<Point> origin_;
  Census census_;
  double horizon_ = 0;
  std::uint64_t incidence_ = 0;
  std::uint64_t infections_;
  std::uint64_t peak_;
  double peak_time_ = 0;
  double end_time_ = never;
  double front_ = 0;
  std::vector<double> secondary_;
  std::vector<double> first_secondary_;
};

/// Gives the three layers of a snapshot.
void observe_places(Observer& observer, const Population& everyone, std::span<const Health> health);

}  // namespace bracon::sir
