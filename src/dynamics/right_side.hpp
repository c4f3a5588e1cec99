#pragma once

#include <optional>
#include <vector>

#include "bracon/dynamics/system.hpp"
#include "dynamics/history.hpp"

namespace bracon {

/// A system's rule as a function of the present state and the time alone.
class RightSide {
 public:
  RightSide(System equations, const State& initial);

  /// Keeps the delays.
  void replace(System equations);
  const System& system() const { return system_; }
  bool is_signed(std::size_t i) const { return !system_.is_signed.empty() && system_.is_signed[i]; }

  /// Those above zero, from the shortest.
  const std::vector<double>& delays() const { return delays_; }

  /// With lagged states from `history`. It holds until the next call of either function.
  const State& arguments(const State& state, double time);
  void evaluate(const State& state, State& out, double time);

  History history;
  /// The first finite arguments that gave NaN, since this was last reset.
  std::optional<State> undefined;

 private:
  System system_;
  std::vector<double> lags_;  ///< one for each lagged state that the rule takes
  std::vector<double> delays_;
  State arguments_;
};

}  // namespace bracon
