#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "equations/path.hpp"

namespace bracon::equations {

/// A path with the events that interrupt it. Members that move it throw Halt.
class Course {
 public:
  /// Among whole individuals, of which a unit of a variable holds `size`.
  struct Chance {
    double size;
    Engine engine;
  };

  /// The events of time 0 have happened. The definition must outlive it.
  Course(const Definition& definition, const Setting& setting, std::unique_ptr<Path> path,
         std::optional<Chance> chance = {});

  /// Goes on through the events of `until`, in `steps_left` at most; false if they ran out first.
  bool advance(double until, std::uint64_t& steps_left);

  /// The programs' inputs at the last arrival, with all that has been counted since time 0.
  const State& values() const { return values_; }
  /// Whether nothing changes any more up to `end`.
  bool at_rest(double end) const;
  void state(Archive& archive);

 private:
  /// The earliest that is left, and of those the first written.
  std::optional<std::size_t> next_event() const;
  double time_of(std::size_t event) const;
  void arrive(double time);
  void happen(const EventRule& event);
  double moved_by(const EventRule& event, double chance);
  void change(const EventRule& event, std::size_t input, double value);
  double infected() const;

  const Definition& definition_;
  std::vector<Setting::Timing> timings_;
  std::unique_ptr<Path> path_;
  std::optional<Chance> chance_;
  State values_;
  std::vector<double> occasions_;  ///< how often each event has come
  std::vector<double> times_;      ///< when each comes next
  State counted_;                  ///< by events, for each counter and for infections
};

/// Makes `values`, whose counts are since time 0, those of a record: counts are since `before`.
/// Gives the variables, the counts and the observations.
State series_at(const Definition& definition, State& values, const State& before);

}  // namespace bracon::equations
