// Outside models that declare their roles.
#include <bracon/model/equation_model.hpp>

#include "herd.hpp"

using namespace bracon;

// The herd, declared by roles. Its totals have none, so summaries must derive what they hold.
Model flock() {
  Model model = make_model<Herd>();
  Description& description = model.description;
  description.name = "flock";
  description.search = nullptr;
  description.outbreak = nullptr;
  description.roles = {{"well", Role::susceptible},
                       {"brewing", Role::infected},
                       {"ill", Role::infectious},
                       {"past", Role::removed},
                       {"new_cases", Role::incidence},
                       {"worm_counts", Role::counts_per_individual, "sheep"},
                       {"bite_counts", Role::counts_per_individual, "sheep", "flies"}};
  description.scenario_values = [](const Parameters& scenario) {
    ScenarioValues values{{scenario_value::arena_side, Herd::side},
                          {scenario_value::search_radius, Herd::reach}};
    if (scenario.real("fever.r0") > 1) values[scenario_value::r0] = scenario.real("fever.r0");
    return values;
  };
  return model;
}

// It has the name, the keys and the series of a built-in model, but is in shares of a population.
Model namesake() {
  const auto events = [](Coefficients p) {
    const double beta = p("beta"), gamma = p("gamma");
    return System::of(
        {{"infection", {-1, +1, 0}, [=](auto S, auto I, auto) { return beta * S * I * (1 + I); }},
         {"removal", {0, -1, +1}, [=](auto, auto I, auto) { return gamma * I; }}});
  };
  return equation_model(
      {.name = "sir",
       .summary = "an epidemic that feeds on itself",
       .clock = continuous_time(60, 1),
       .coefficients = {coefficient("beta", 3, positive, ""),
                        coefficient("gamma", 1, positive, "")},
       .variables = {{"S", 0.99, ""}, {"I", 0.01, ""}, {"R", 0, ""}},
       .system = events,
       .system_size = 100,
       .roles = {{"S", Role::susceptible}, {"I", Role::infectious}, {"R", Role::removed}},
       .scenario_values = [](const Parameters& /*scenario*/) {
         return ScenarioValues{{scenario_value::reinfection, 0}};
       }});
}

int main(int argc, char** argv) {
  return run_program(argc, argv, {flock(), make_model<Herd>(), namesake()});
}
