#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "bracon/study/analysis.hpp"

namespace bracon {
namespace {

std::optional<std::string> conditioning_note(const Equilibrium& equilibrium) {
  const Linearisation& linear = equilibrium.linear;
  std::size_t count = 0;
  double worst = 0;
  for (std::size_t i = 0; i < linear.errors.size(); ++i) {
    if (!linear.ill_conditioned(i)) continue;
    ++count;
    worst = std::max(worst, linear.errors[i]);
  }
  if (count == 0) return std::nullopt;
  return fmt::format(
      "At {}, {} of the {} eigenvalues {} ill-conditioned: rounding alone moves them by as much as "
      "{:.1g}. The leading one is {}among them{}.",
      equilibrium.name, count, linear.errors.size(), count == 1 ? "is" : "are", worst,
      linear.ill_conditioned(0) ? "" : "not ",
      linear.stability == Stability::undetermined ? ", and stability cannot be told" : "");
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

std::optional<Attractor> attractor_of(const Equations& equations, const Parameters& parameters) {
  if (equations.spatial || equations.observe) return std::nullopt;
  if (equations.without_attractor && equations.without_attractor(parameters)) return std::nullopt;
  const System system = equations.system(parameters);
  const State initial = equations.initial(parameters);
  return system.kind == System::Kind::map ? attractor_of_map(system, initial)
                                          : attractor_of_flow(system, initial);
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
  for (const Equilibrium& equilibrium : analysis.equilibria) {
    if (auto note = conditioning_note(equilibrium)) analysis.notes.push_back(std::move(*note));
  }
  analysis.attractor = attractor_of(equations, parameters);
  return analysis;
}

}  // namespace bracon
