// A Definition with the numbers of one scenario.
#pragma once

#include <memory>
#include <vector>

#include "bracon/model/description.hpp"
#include "equations/definition.hpp"

namespace bracon::equations {

struct Setting {
  struct Timing {
    double first;
    double period;  ///< 0 for an event that happens once
  };

  State values;                  ///< the programs' inputs at time 0
  std::vector<Changes> changes;  ///< of each transition: net, and not 0
  std::vector<double> delays;
  std::vector<Timing> timings;  ///< of each event
};

/// The inputs at time 0. A parameter that is absent, as a limit may be, is infinite.
State initial_values(const Definition& definition, const Parameters& parameters);
Setting setting_of(const Definition& definition, const Parameters& parameters);

/// The variables among `values`.
State state_in(const Definition& definition, const State& values);
/// Sets each lagged variable to its present value.
void hold_past(const Definition& definition, State& values);
/// Inputs at which no rate is 0 by accident: every class is well filled, and no parameter is 0.
State telling_values(const Definition& definition, const Setting& setting);

/// Throws ParameterError if the equations cannot be followed from these values up to `end`.
void check_solvable(const Definition& definition, const Setting& setting, double end);
/// Description::check.
std::vector<Warning> check_setting(const Definition& definition, const Parameters& parameters);

/// The most individuals that random events may reach.
double population_limit(const State& initial, const Parameters& parameters);

}  // namespace bracon::equations
