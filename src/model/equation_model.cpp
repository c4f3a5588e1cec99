#include "bracon/model/equation_model.hpp"

#include <fmt/core.h>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "bracon/dynamics/gillespie.hpp"
#include "bracon/dynamics/trajectory.hpp"
#include "model/equation_keys.hpp"

namespace bracon {
namespace {

using SharedEquations = std::shared_ptr<const Equations>;

void observe_variables(Observer& observer, const Equations& equations, const State& state) {
  for (std::size_t i = 0; i < state.size(); ++i) observer.series(equations.variables[i], state[i]);
}

class SolvedEquations {
 public:
  SolvedEquations(const SharedEquations& equations, const Parameters& parameters)
      : equations_(equations),
        path_(equations->system(parameters), equations->initial(parameters)) {}

  bool step(const Stream& /*random*/, const Interval& interval) {
    std::uint64_t steps = 10'000;
    const Trajectory::Progress progress = path_.advance(interval.to, steps);
    if (progress == Trajectory::Progress::diverged) throw Halt{Outcome::diverged};
    pauses_ = progress == Trajectory::Progress::paused ? pauses_ + 1 : 0;
    if (progress == Trajectory::Progress::stuck || pauses_ == 1000) fail_as_too_fast(path_.time());
    return progress == Trajectory::Progress::arrived;
  }
  void observe(Observer& observer) const { observe_variables(observer, *equations_, path_.now()); }
  void state(Archive& archive) { archive(path_, pauses_); }

 private:
  SharedEquations equations_;
  Trajectory path_;
  int pauses_ = 0;
};

class RandomEvents {
 public:
  RandomEvents(const SharedEquations& equations, const Parameters& parameters, const Stream& random)
      : equations_(equations),
        path_(equations->system(parameters).transitions, equations->initial(parameters),
              parameters.real("system_size"), parameters.real("limits.population"), random) {}

  bool step(const Stream& /*random*/, const Interval& interval) {
    const Gillespie::Progress progress = path_.advance(interval.to, 100'000);
    if (progress == Gillespie::Progress::diverged) throw Halt{Outcome::diverged};
    if (progress == Gillespie::Progress::over_limit) throw Halt{Outcome::population_limit};
    return progress == Gillespie::Progress::arrived;
  }
  void observe(Observer& observer) const { observe_variables(observer, *equations_, path_.now()); }
  void state(Archive& archive) { archive(path_); }
  bool settled() const { return path_.absorbed(); }

 private:
  SharedEquations equations_;
  Gillespie path_;
};

std::vector<Parameter> event_keys(double system_size) {
  return {method_key(false),
          Parameter::real("system_size", system_size, positive,
                          "individuals for each unit of a variable")
              .only_when("method", {"gillespie"}),
          Parameter::integer("limits.population", 10'000'000, {1, 1e15},
                             "a replicate ends when it holds more individuals")
              .only_when("method", {"gillespie"})};
}

std::vector<Warning> check_equations(const Equations& equations, const Parameters& parameters,
                                     bool has_delay) {
  if (runs_as_events(parameters)) {
    return check_individuals(equations.variables, equations.initial(parameters),
                             parameters.real("limits.population"), parameters);
  }
  if (has_delay) check_delay(equations.system(parameters).delay, parameters);
  return check_replicates(parameters);
}

Cost cost_of_equations(const Equations& equations, const Parameters& parameters) {
  if (parameters.has("generations")) return {2e-7 * parameters.real("generations"), 1e4, 1};
  const double duration = parameters.real("duration");
  const double records = duration / parameters.real("record.interval");
  if (!runs_as_events(parameters)) return {3e-6 * records, 1e4, 1};
  // As many events as if the individuals stayed evenly spread over the classes.
  State even = equations.initial(parameters);
  even.assign(even.size(), std::accumulate(even.begin(), even.end(), 0.0) / even.size());
  double total = 0;
  for (const Transition& event : equations.system(parameters).transitions) {
    double rate = 0;
    event.rate(even, std::span(&rate, 1));
    total += rate;
  }
  return {2e-7 * records + 5e-8 * total * parameters.real("system_size") * duration, 1e4, 1};
}

}  // namespace

Parameter coefficient(const char* name, std::optional<double> fallback, Range range,
                      const char* meaning) {
  return Parameter::real(std::string("parameters.") + name, fallback, range, meaning);
}

Clock generations(int count) { return {Clock::Kind::generations, static_cast<double>(count)}; }

Clock continuous_time(double duration, double record_interval) {
  return {Clock::Kind::continuous, duration, record_interval};
}

Equations equations_of(const EquationDefinition& definition, std::vector<Parameter>& keys) {
  Equations equations{.system = definition.system,
                      .equilibria = definition.equilibria,
                      .properties = definition.properties,
                      .notes = definition.notes};
  keys.insert(keys.end(), definition.coefficients.begin(), definition.coefficients.end());
  for (const Variable& variable : definition.variables) {
    equations.variables.emplace_back(variable.name);
    keys.push_back(Parameter::real(std::string("initial.") + variable.name, variable.initial,
                                   non_negative, variable.meaning));
  }
  equations.initial = [names = equations.variables](Coefficients p) {
    State state;
    for (const std::string& name : names) state.push_back(p.initial(name));
    return state;
  };
  return equations;
}

Model equation_model(const EquationDefinition& definition) {
  Description description{definition.name, definition.summary, definition.clock};
  const auto equations =
      std::make_shared<const Equations>(equations_of(definition, description.parameters));
  for (const Variable& variable : definition.variables) {
    description.series.push_back({variable.name, variable.meaning});
  }

  const System system = equations->system(default_parameters(description));
  if (system.size != definition.variables.size()) {
    throw std::logic_error(fmt::format("the model \"{}\" declares {} variables for {} equations",
                                       definition.name, definition.variables.size(), system.size));
  }
  if ((system.kind == System::Kind::map) != (definition.clock.kind == Clock::Kind::generations)) {
    throw std::logic_error(fmt::format(
        "the model \"{}\" needs generations() if it is a map, and continuous_time() if not",
        definition.name));
  }
  if (!system.transitions.empty()) {
    const std::vector<Parameter> keys = event_keys(definition.system_size);
    description.parameters.insert(description.parameters.begin(), keys.begin(), keys.end());
  }
  description.equations = equations;
  description.roles = definition.roles;
  description.scenario_values = definition.scenario_values;
  description.check = [equations,
                       has_delay = system.kind == System::Kind::delay](const Parameters& p) {
    return check_equations(*equations, p, has_delay);
  };
  description.cost = [equations](const Parameters& p) { return cost_of_equations(*equations, p); };

  return {std::move(description),
          [equations](const Parameters& p, const Stream& random) -> std::unique_ptr<Simulation> {
            if (runs_as_events(p)) {
              return std::make_unique<SimulationOf<RandomEvents>>(equations, p, random);
            }
            return std::make_unique<SimulationOf<SolvedEquations>>(equations, p);
          }};
}

}  // namespace bracon
