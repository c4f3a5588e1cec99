// From the end of a path to its attractor. Near a bifurcation no run is long enough to get there.
#include "bracon/dynamics/attractor.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/dynamics/stability.hpp"
#include "dynamics/following.hpp"

namespace bracon {
namespace {

using Follow = Followed (*)(const System&, const State&);

// The equilibrium round which a path turns.
struct Focus {
  State state;
  double growth;  ///< of a small oscillation, in logarithms per unit of time; 0 if neutral
};

double leading_growth(const System& system, const Linearisation& linear) {
  if (linear.stability == Stability::neutral) return 0;
  const std::complex<double> leading = linear.eigenvalues[0];
  return system.kind == System::Kind::map ? std::log(std::abs(leading)) : leading.real();
}

std::optional<Focus> focus_of(const System& system, const Followed& path) {
  if (path.mean.empty()) return std::nullopt;
  std::optional<State> state = fixed_point_near(system, path.mean, path.mean);
  if (!state) return std::nullopt;
  const Linearisation linear = linearise(system, *state);
  if (linear.eigenvalues.empty() || linear.eigenvalues[0].imag() == 0) return std::nullopt;
  const Attractor& swing = path.attractor;
  if ((*state)[0] < swing.lowest[0] || (*state)[0] > swing.highest[0]) return std::nullopt;
  return Focus{std::move(*state), leading_growth(system, linear)};
}

// `state` at `factor` times its distance from the focus, or as far as keeps it positive.
State stretched(State state, const Focus& focus, double factor) {
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double below = focus.state[i] - state[i];
    if (below > 0) factor = std::min(factor, std::max(1.0, 0.5 * focus.state[i] / below));
  }
  for (std::size_t i = 0; i < state.size(); ++i) {
    state[i] = std::lerp(focus.state[i], state[i], factor);
  }
  return state;
}

// The size that an oscillation tends to, over its present one, if that can be told. Near a Hopf or
// Neimark-Sacker bifurcation its rate of growth is linear in the square of its size.
std::optional<double> final_swing(const UnsettledSwing& drift, double linear_growth) {
  const double first = drift.swings[0] / drift.swings[2];
  const double second = drift.swings[1] / drift.swings[2];
  const double earlier = std::log(second / first) / drift.span;  // at a square of first * second
  const double later = -std::log(second) / drift.span;           // at a square of second
  if (linear_growth > 0) {
    if (linear_growth * drift.span > 10) return std::nullopt;  // too far from the bifurcation
    return std::sqrt(second / std::max(1 - later / linear_growth, 1e-3));
  }
  const double least_decay = linear_growth < 0 ? 0.1 * linear_growth : -0.01 / drift.span;
  if (!(earlier < least_decay && later < least_decay)) return std::nullopt;
  // A decay that slows may be ending on a cycle that surrounds the stable equilibrium.
  const double square = second - later * (first * second - second) / (earlier - later);
  if (later > earlier && square > second / 2) return std::nullopt;
  return 0.0;
}

Attractor scaled_about(Attractor attractor, const Focus& focus, double factor) {
  for (std::size_t i = 0; i < focus.state.size(); ++i) {
    const auto scale = [&](double& value) {
      value = std::max(0.0, std::lerp(focus.state[i], value, factor));
    };
    scale(attractor.lowest[i]);
    scale(attractor.highest[i]);
    for (double& value : attractor.values[i]) scale(value);
    for (State& state : attractor.cycle) scale(state[i]);
  }
  return attractor;
}

// Whether a start nearer the focus stays on a smaller orbit, and is not drawn back to this one.
bool has_inner_orbit(const System& system, const Followed& path, const Focus& focus,
                     Follow follow) {
  const Attractor& outer = path.attractor;
  const Attractor inner = follow(system, stretched(path.last, focus, 0.7)).attractor;
  return inner.kind == outer.kind &&
         inner.highest[0] - inner.lowest[0] < 0.98 * (outer.highest[0] - outer.lowest[0]);
}

Attractor beyond_transient(const System& system, const State& initial, Follow follow) {
  Followed path = follow(system, initial);
  for (int restarts = 0;; ++restarts) {
    const std::optional<Focus> focus = focus_of(system, path);
    if (!focus) break;
    const auto factor = path.drift ? final_swing(*path.drift, focus->growth) : std::nullopt;
    if (!factor) {
      // A decay too slow to see in a few turns looks like a cycle, as a neutral orbit does.
      const bool still = focus->growth <= 0 && path.attractor.kind != Attractor::Kind::unsettled &&
                         focus->growth * path.attractor.period.value_or(1e3) > -1e-4;
      if (!still || !has_inner_orbit(system, path, *focus, follow)) break;
      if (focus->growth < 0) return at_rest(system, focus->state);
      path.attractor.neutral = true;
      break;
    }
    if (*factor == 0) return at_rest(system, focus->state);
    const double reach = restarts < 2 ? 0.05 : 0.4;
    if (std::abs(*factor - 1) < reach) return scaled_about(path.drift->latest, *focus, *factor);
    if (restarts == 4) break;
    path = follow(system, stretched(path.last, *focus, *factor));
  }
  return std::move(path.attractor);
}

// A path can land exactly on an unstable equilibrium or cycle, but no population would stay there.
Attractor find_attractor(const System& system, const State& initial, Follow follow) {
  using Kind = Attractor::Kind;
  const auto repels = [](const Attractor& found) {
    return found.kind == Kind::unstable_equilibrium ||
           (found.kind == Kind::cycle && found.lyapunov_exponent.value_or(0) > 1e-12);
  };
  Attractor found = beyond_transient(system, initial, follow);
  if (!repels(found)) return found;

  const State& landed = found.cycle[0];
  const FreeVariables free(system);
  State values;
  for (const std::size_t i : free.indices()) {
    values.push_back(landed[i] * (1 - 1e-4 / static_cast<double>(i + 1)));
  }
  const State start = free.moved(landed, values);
  for (std::size_t i = 0; i < start.size(); ++i) {
    if (start[i] < 0 || (landed[i] == 0 && start[i] != 0)) return found;  // the absent stay absent
  }
  Attractor after = beyond_transient(system, start, follow);
  after.disturbed = !repels(after);
  return after.disturbed ? after : found;
}

}  // namespace

std::string_view name_of(Attractor::Kind kind) {
  constexpr std::string_view names[]{
      "equilibrium", "cycle",      "quasi-periodic", "chaos",
      "extinction",  "divergence", "unsettled",      "unstable equilibrium"};
  return names[static_cast<int>(kind)];
}

void add_value(Attractor& attractor, std::size_t variable, double value) {
  if (variable >= attractor.values.size()) {
    attractor.values.resize(variable + 1);
    attractor.lowest.resize(variable + 1, HUGE_VAL);
    attractor.highest.resize(variable + 1, 0);
  }
  attractor.lowest[variable] = std::min(attractor.lowest[variable], value);
  attractor.highest[variable] = std::max(attractor.highest[variable], value);
  std::vector<double>& values = attractor.values[variable];
  if (values.size() < Attractor::max_values) values.push_back(value);
}

void add_state(Attractor& attractor, const State& state) {
  for (std::size_t i = 0; i < state.size(); ++i) add_value(attractor, i, state[i]);
}

Attractor at_rest(const System& system, const State& state) {
  using Kind = Attractor::Kind;
  const Linearisation linear = linearise(system, state);
  const bool map = system.kind == System::Kind::map;
  const State origin(system.size);
  // A quota that exceeds growth holds a population at 0, whatever the Jacobian says.
  const bool held = state == origin && system.at(state) != origin;
  const bool unstable = linear.stability == Stability::unstable && !held;
  Attractor rest{unstable ? Kind::unstable_equilibrium : Kind::equilibrium};
  add_state(rest, state);
  if (state == origin) {
    rest.kind = Kind::extinction;
    rest.crashed = unstable;
    if (unstable || held) return rest;
  }
  if (map) rest.period = 1;
  if (!linear.eigenvalues.empty()) rest.lyapunov_exponent = leading_growth(system, linear);
  rest.neutral = linear.stability == Stability::neutral;
  rest.cycle = {state};
  return rest;
}

Attractor attractor_of_map(const System& system, const State& initial) {
  return find_attractor(system, initial, follow_map);
}

Attractor attractor_of_flow(const System& system, const State& initial) {
  return find_attractor(system, initial, follow_flow);
}

}  // namespace bracon
