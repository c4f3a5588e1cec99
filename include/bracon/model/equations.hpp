// The equations behind a model, for analysis and for fits. model/equation_model.hpp makes them,
// and the model, from one definition.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "bracon/dynamics/solve.hpp"
#include "bracon/dynamics/system.hpp"
#include "bracon/model/parameter.hpp"

namespace bracon {

/// Something that a model is known for, such as R0. A number that is not finite has no value here.
struct Property {
  std::string name;
  std::variant<double, bool, std::vector<double>> value;
  std::string meaning;
};

/// Coefficients are the model's keys "parameters.X", and initial values its keys "initial.X".
struct Equations {
  /// The model's series, which are the state itself unless `observe` or `solve` is set.
  std::vector<std::string> variables;
  std::function<System(const Parameters&)> system;
  std::function<State(const Parameters&)> initial;
  /// The model lives on a grid, and `system` describes one isolated cell: it cannot be fitted.
  bool spatial = false;

  /// Optional, both or neither: for a state that is more than the series, as with age classes.
  std::function<State(const State&)> observe;
  std::function<std::vector<std::string>(const Parameters&)> state_names;

  /// Optional: closed forms. Those that are negative or not finite are dropped. Without it,
  /// equilibria are searched for.
  std::function<std::vector<FixedPoint>(const Parameters&)> equilibria;
  /// Optional.
  std::function<std::vector<Property>(const Parameters&)> properties;
  /// Optional: sentences that a reader of the analysis needs.
  std::function<std::vector<std::string>(const Parameters&)> notes;

  /// Optional, for paths that are more than `system` says: with events, seasons or counts. It is
  /// the function `solve` below. The series begin with the state, which `state_names` names.
  std::function<Solution(const Parameters&, std::span<const double> times,
                         std::span<const double> since, std::uint64_t step_limit)>
      solve = {};
  /// The series that count what happened between two times, or are computed from such counts.
  std::vector<std::string> counted = {};
  /// Optional: whether to leave open where the path ends up, as when events or seasons drive it.
  std::function<bool(const Parameters&)> without_attractor = {};
  /// The keys, with their values as defaults, of the same equations as `model = "equations"`.
  /// Empty if they have no such form.
  std::vector<Parameter> written = {};
};

/// `variables` at `times`, as in dynamics/solve.hpp. It reads only "parameters." and "initial."
/// keys and the texts of written equations, and is safe on many threads. What is `counted` at each
/// time is counted from the time in `since`, or without that from the time before it in the list.
Solution solve(const Equations& equations, const Parameters& parameters,
               std::span<const double> times, std::uint64_t step_limit = default_step_limit,
               std::span<const double> since = {});

}  // namespace bracon
