#include <algorithm>
#include <cmath>

#include "bracon/dynamics/stability.hpp"
#include "bracon/random/stream.hpp"

namespace bracon {
namespace {

// Newton's method in the free variables. `sizes` says what is too small to tell from zero.
std::optional<State> fixed_point_from(const System& system, const FreeVariables& free, State state,
                                      const State& sizes) {
  const std::vector<std::size_t>& indices = free.indices();
  const double identity = system.kind == System::Kind::map ? 1 : 0;
  State values(indices.size());
  for (int iteration = 0; iteration < 60; ++iteration) {
    const State image = system.at(state);
    for (std::size_t f = 0; f < indices.size(); ++f) {
      values[f] = image[indices[f]] - identity * state[indices[f]];
    }
    const Matrix slopes =
        free.restricted(jacobian(system, state)).plus(-identity, Matrix(indices.size(), 1));
    const State correction = slopes.inverse() * values;
    bool converged = true;
    for (std::size_t f = 0; f < indices.size(); ++f) {
      if (!std::isfinite(correction[f])) return std::nullopt;
      values[f] = state[indices[f]] - correction[f];
      const double allowed = 1e-9 * std::abs(values[f]) + 1e-14 * sizes[indices[f]];
      converged = converged && std::abs(correction[f]) <= allowed;
    }
    state = free.moved(std::move(state), values);
    if (!converged) continue;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (std::abs(state[i]) < 1e-12 * sizes[i]) state[i] = 0;
      if (state[i] < 0) return std::nullopt;
    }
    return state;
  }
  return std::nullopt;
}

std::vector<bool> present_in(const State& state) {
  std::vector<bool> present;
  for (const double value : state) present.push_back(value > 0);
  return present;
}

}  // namespace

std::optional<State> fixed_point_near(const System& system, State guess, const State& sizes) {
  return fixed_point_from(system, FreeVariables(system), std::move(guess), sizes);
}

std::vector<FixedPoint> find_fixed_points(const System& system, const State& initial) {
  const FreeVariables free(system);
  const std::size_t count = free.indices().size();
  const double greatest = *std::max_element(initial.begin(), initial.end());
  State sizes = initial;
  std::replace(sizes.begin(), sizes.end(), 0.0, greatest > 0 ? greatest : 1);

  std::vector<State> found;
  // Newton's method cannot confirm the origin where the Jacobian is singular.
  if (const State origin(system.size); system.conserved.empty() && system.at(origin) == origin) {
    found.push_back(origin);
  }
  Engine engine(Stream(0)("equilibria"));
  for (std::size_t start = 0; start < 64 * std::min<std::size_t>(count, 8); ++start) {
    // Many equilibria lie where some variables are zero, and most near the initial size.
    State values;
    const double decades = start % 2 == 0 ? 4 : 2;
    for (const std::size_t i : free.indices()) {
      const double factor = std::pow(10, decades * (2 * engine.uniform() - 1));
      const bool absent = start == 0 || (count > 1 && engine.below(4) == 0);
      values.push_back(absent ? 0 : sizes[i] * factor);
    }
    const auto state = fixed_point_from(system, free, free.moved(initial, values), sizes);
    const auto same = [&](const State& known) { return same_state(known, *state); };
    if (state && std::none_of(found.begin(), found.end(), same)) found.push_back(*state);
  }

  std::sort(found.begin(), found.end(), [](const State& a, const State& b) {
    return std::pair(present_in(a), a) < std::pair(present_in(b), b);
  });
  std::vector<FixedPoint> points;
  for (State& state : found) {
    const auto zeros = static_cast<std::size_t>(std::count(state.begin(), state.end(), 0.0));
    const char* name = zeros == 0 ? "interior" : zeros == state.size() ? "extinction" : "boundary";
    points.push_back({name, std::move(state)});
  }
  return points;
}

}  // namespace bracon
