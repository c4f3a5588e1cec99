#include "dynamics/peak_finder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bracon {
namespace {

constexpr double end_of_time = 1e100;

// A cubic through the values and slopes at the ends of a step, which runs from 0 to 1.
struct StepCubic {
  double start, rise, bend, skew;

  StepCubic(double from, double from_slope, double to, double to_slope)
      : start(from), rise(to - from), bend(from_slope - rise), skew(rise - to_slope - bend) {}
  template <class Number>
  Number at(Number u) const {
    return start + u * (rise + (1 - u) * (bend + u * skew));
  }
};

// Where in a step a condition that holds at its start ends.
template <class Condition>
double share_of_step_while(const Condition& holds) {
  double u = 0;
  for (int bit = 1; bit <= 40; ++bit) {
    const double further = u + std::ldexp(1, -bit);
    if (holds(further)) u = further;
  }
  return u;
}

}  // namespace

PeakFinder::PeakFinder(System system, const State& initial, double tolerance, std::uint64_t steps)
    : path(std::move(system), initial, tolerance),
      steps_left_(steps),
      integral_(initial.size()),
      lowest_(initial[0]) {}

bool PeakFinder::step() {
  peak.reset();
  if (steps_left_ == 0 || progress != Trajectory::Progress::paused) return false;
  --steps_left_;
  const double time = path.time();
  state_ = path.now();
  rates_ = path.rates();
  std::uint64_t one = 1;
  const double until = time < short_steps_until_ ? time + short_step_ : end_of_time;
  progress = path.advance(until, one);
  if (progress == Trajectory::Progress::arrived && until < end_of_time) {
    progress = Trajectory::Progress::paused;
  }
  if (progress != Trajectory::Progress::paused) return false;
  if (state_[0] <= lowest_) rise_.clear();
  rise_.push_back({time, state_[0], rates_[0]});
  lowest_ = std::min(lowest_, state_[0]);
  for (std::size_t i = 0; i < state_.size(); ++i) {
    integral_[i] += (path.time() - time) * (state_[i] + path.now()[i]) / 2;
    const double rate = path.rates()[i];
    if ((rates_[i] > 0 && rate <= 0) || (rates_[i] < 0 && rate >= 0)) note_turn(i, time);
  }
  return true;
}

void PeakFinder::note_turn(std::size_t variable, double time) {
  const double length = path.time() - time;
  const auto cubic = [&](std::size_t i) {
    return StepCubic(state_[i], length * rates_[i], path.now()[i], length * path.rates()[i]);
  };
  const bool rising = rates_[variable] > 0;
  const double u = share_of_step_while(
      [&](double share) { return (cubic(variable).at(Dual(share, 1)).slope > 0) == rising; });
  const double value = std::max(0.0, cubic(variable).at(u));
  turns.push_back({time + u * length, variable, value});
  if (variable != 0) return;
  rise_.push_back({time + u * length, value, 0});
  lowest_ = std::min(lowest_, value);
  // Anything less is the solver's own ripple, on a plateau that may yet end.
  if (!rising || value - lowest_ < 1e-7 * value) return;
  State state;
  for (std::size_t i = 0; i < state_.size(); ++i) state.push_back(cubic(i).at(u));
  peak = Peak{time + u * length, std::move(state), value - lowest_, integral_,
              time_of_rise_to((lowest_ + value) / 2)};
  lowest_ = value;
  // The solver's errors are in proportion to the state, and would swamp the growth of a small
  // swing.
  const double period = peak->time - std::exchange(last_peak_time_, peak->time);
  short_step_ = period / 48;
  short_steps_until_ = peak->height < 0.05 * value ? peak->time + 1.5 * period : 0;
}

double PeakFinder::time_of_rise_to(double level) const {
  for (std::size_t i = rise_.size() - 1; i > 0; --i) {
    const Point& from = rise_[i - 1];
    const Point& to = rise_[i];
    if (from.value >= level) continue;
    const double length = to.time - from.time;
    const StepCubic cubic(from.value, length * from.rate, to.value, length * to.rate);
    return from.time + length * share_of_step_while([&](double u) { return cubic.at(u) < level; });
  }
  return rise_.back().time;
}

}  // namespace bracon
