#include <algorithm>
#include <cmath>

#include "bracon/study/analysis.hpp"

namespace bracon {
namespace {

// In a plane, a cycle surrounds a spiral, a centre or a source, and never saddles alone.
bool may_oscillate_about(const Equilibrium& equilibrium) {
  const Linearisation& linear = equilibrium.linear;
  const bool source = linear.eigenvalues.size() > 1 && linear.eigenvalues[1].real() > 0;
  const bool spiral = linear.period && linear.eigenvalues[0].imag() != 0;
  return linear.stability != Stability::stable && (spiral || source);
}

}  // namespace

std::vector<Equilibrium> equilibria_of(const Equations& equations, const Parameters& parameters) {
  const System system = equations.system(parameters);
  std::vector<FixedPoint> points = equations.equilibria
                                       ? equations.equilibria(parameters)
                                       : find_fixed_points(system, equations.initial(parameters));
  std::vector<Equilibrium> equilibria;
  for (FixedPoint& point : points) {
    const auto possible = [](double value) { return std::isfinite(value) && value >= 0; };
    const auto same = [&](const Equilibrium& known) {
      return same_state(known.state, point.state);
    };
    if (!std::all_of(point.state.begin(), point.state.end(), possible) ||
        std::any_of(equilibria.begin(), equilibria.end(), same)) {
      continue;
    }
    for (double& value : point.state) value = std::abs(value);  // not -0
    Linearisation linear = linearise(system, point.state);
    equilibria.push_back({std::move(point.name), std::move(point.state), std::move(linear)});
  }
  return equilibria;
}

Analysis analyze(const Equations& equations, const Parameters& parameters) {
  const System system = equations.system(parameters);
  Analysis analysis{system.kind,
                    equations.state_names ? equations.state_names(parameters) : equations.variables,
                    equilibria_of(equations, parameters)};
  if (equations.properties) analysis.properties = equations.properties(parameters);
  if (equations.notes) analysis.notes = equations.notes(parameters);
  if (!equations.equilibria) {
    analysis.notes.emplace_back("The equilibria come from a search, which can miss some.");
  }
  if (!system.conserved.empty()) {
    analysis.notes.emplace_back("Stability is judged with the conserved totals held fixed.");
  }

  if (equations.spatial || equations.observe) return analysis;
  const auto& equilibria = analysis.equilibria;
  if (system.kind == System::Kind::map) {
    analysis.attractor = attractor_of_map(system, equations.initial(parameters));
  } else if (std::any_of(equilibria.begin(), equilibria.end(), may_oscillate_about)) {
    analysis.attractor = attractor_of_flow(system, equations.initial(parameters));
  }
  return analysis;
}

}  // namespace bracon
