#include <algorithm>
#include <cmath>

#include "bracon/dynamics/stability.hpp"
#include "bracon/random/stream.hpp"

namespace bracon {
namespace {

// For each variable, the size of the greatest conserved total that it is part of, or else 0. One
// that follows from a total is a difference, and known only to a share of that size.
State totals_around(const System& system, const State& state) {
  State totals(state.size());
  for (const State& weights : system.conserved) {
    double total = 0;
    for (std::size_t i = 0; i < state.size(); ++i) total += std::abs(weights[i] * state[i]);
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (weights[i] != 0) totals[i] = std::max(totals[i], total / std::abs(weights[i]));
    }
  }
  return totals;
}

// Sets to zero what is a mere trace of its total, if that leaves a fixed point too.
State without_traces(const System& system, const State& state, const State& sizes) {
  constexpr double trace = 1e-8;
  const State totals = totals_around(system, state);
  State bare = state;
  bool any = false;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (std::abs(state[i]) > trace * (totals[i] > 0 ? totals[i] : sizes[i])) continue;
    any = any || (totals[i] > 0 && state[i] != 0);
    bare[i] = 0;
  }
  if (!any) return state;
  for (const State& weights : system.conserved) {
    double lost = 0;
    std::size_t greatest = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      lost += weights[i] * (state[i] - bare[i]);
      if (std::abs(weights[i] * bare[i]) > std::abs(weights[greatest] * bare[greatest]))
        greatest = i;
    }
    if (weights[greatest] * bare[greatest] != 0) bare[greatest] += lost / weights[greatest];
  }
  const State image = system.at(bare);
  const Matrix slopes = jacobian(system, bare);
  for (std::size_t i = 0; i < state.size(); ++i) {
    double allowed = 0;
    for (std::size_t j = 0; j < state.size() && bare[i] != 0; ++j) {
      allowed += std::abs(slopes(i, j)) * (10 * trace * std::abs(bare[j]) + 1e-14 * totals[j]);
    }
    const double change = image[i] - (system.kind == System::Kind::map ? bare[i] : 0);
    if (!(std::abs(change) <= allowed)) return state;
  }
  return bare;
}

// Newton's method in the free variables, within the conserved totals of `anchor`. `sizes` says what
// is too small to tell from zero.
std::optional<State> fixed_point_from(const System& system, const FreeVariables& free,
                                      const State& anchor, State state, const State& sizes) {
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
    state = free.moved(anchor, values);
    if (!converged) continue;
    state = without_traces(system, state, sizes);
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

bool same_within_totals(const System& system, const State& a, const State& b) {
  if (present_in(a) != present_in(b)) return false;
  const State totals = totals_around(system, a);
  State near = b;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) <= 1e-8 * totals[i]) near[i] = a[i];
  }
  return same_state(a, near);
}

}  // namespace

std::optional<State> fixed_point_near(const System& system, State guess, const State& sizes) {
  const State anchor = guess;
  return fixed_point_from(system, FreeVariables(system), anchor, std::move(guess), sizes);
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
    const auto state = fixed_point_from(system, free, initial, free.moved(initial, values), sizes);
    const auto same = [&](const State& known) { return same_within_totals(system, known, *state); };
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
