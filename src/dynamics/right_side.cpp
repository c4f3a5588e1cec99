#include "dynamics/right_side.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace bracon {

RightSide::RightSide(System equations, const State& initial)
    : history(initial), system_(std::move(equations)), arguments_(system_.arguments_at(initial)) {
  if (initial.size() != system_.size) {
    throw std::logic_error("the initial state and the equations differ in size");
  }
  if (system_.kind != System::Kind::delay) return;
  lags_ = system_.further_delays;
  lags_.insert(lags_.begin(), system_.delay);
  std::copy_if(lags_.begin(), lags_.end(), std::back_inserter(delays_),
               [](double lag) { return lag > 0; });
  std::sort(delays_.begin(), delays_.end());
}

void RightSide::replace(System equations) {
  if (equations.size != system_.size || equations.kind != system_.kind ||
      equations.delay != system_.delay || equations.further_delays != system_.further_delays) {
    throw std::logic_error("equations cannot change their size, kind or delays along a path");
  }
  system_ = std::move(equations);
  arguments_ = system_.arguments_at(State(system_.size));
}

const State& RightSide::arguments(const State& state, double time) {
  std::copy(state.begin(), state.end(), arguments_.begin());
  for (std::size_t k = 0; k < lags_.size(); ++k) {
    const std::span lagged = std::span(arguments_).subspan((k + 1) * state.size(), state.size());
    if (lags_[k] > 0) {
      history.read(time - lags_[k], lagged);
      for (std::size_t i = 0; i < state.size(); ++i) {
        if (!is_signed(i)) lagged[i] = std::max(0.0, lagged[i]);
      }
    } else {
      std::copy(state.begin(), state.end(), lagged.begin());
    }
  }
  if (system_.timed) arguments_.back() = time;
  return arguments_;
}

void RightSide::evaluate(const State& state, State& out, double time) {
  const auto gave_nan = [&out] {
    return std::any_of(out.begin(), out.end(), [](double value) { return std::isnan(value); });
  };
  system_.rule(lags_.empty() && !system_.timed ? state : arguments(state, time), out);
  if (!gave_nan()) return;
  // Within a step a variable may dip below zero, where its root has no value.
  State inside = state;
  for (std::size_t i = 0; i < inside.size(); ++i) {
    if (!std::isfinite(inside[i])) return;
    if (!is_signed(i)) inside[i] = std::max(0.0, inside[i]);
  }
  system_.rule(arguments(inside, time), out);
  if (gave_nan() && !undefined) undefined = arguments(inside, time);
}

}  // namespace bracon
