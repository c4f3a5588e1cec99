// From one definition of a map or a differential equation to a Model that can be run, swept,
// analysed and fitted. docs/own-equations.md has an example.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bracon/model/equations.hpp"
#include "bracon/model/model.hpp"

namespace bracon {

/// Reads a scenario by the letters of its equations: `p("r")` is the key "parameters.r".
class Coefficients {
 public:
  /// Implicit, so that a function of Coefficients is also one of Parameters.
  Coefficients(const Parameters& parameters) : parameters_(parameters) {}

  double operator()(const std::string& name) const {
    return parameters_.real("parameters." + name);
  }
  bool has(const std::string& name) const { return parameters_.has("parameters." + name); }
  double initial(const std::string& name) const { return parameters_.real("initial." + name); }

 private:
  const Parameters& parameters_;
};

/// Declares the key "parameters.NAME". Without a default it may be absent.
Parameter coefficient(const char* name, std::optional<double> fallback, Range range,
                      const char* meaning);

/// A series, and the key "initial.NAME".
struct Variable {
  const char* name;
  double initial;
  const char* meaning;
};

Clock generations(int count);
Clock continuous_time(double duration, double record_interval);

struct EquationDefinition {
  const char* name;
  const char* summary;
  Clock clock;
  std::vector<Parameter> coefficients;
  std::vector<Variable> variables;
  decltype(Equations::system) system;

  /// Optional, as in Equations.
  decltype(Equations::equilibria) equilibria;
  decltype(Equations::properties) properties;
  decltype(Equations::notes) notes;
  /// The default of that key, which a system made of transitions has.
  double system_size = 1;
  /// Optional, as in Description.
  Roles roles = {};
  decltype(Description::scenario_values) scenario_values = {};
};

/// The equations alone, with the keys that they read appended to `keys`.
Equations equations_of(const EquationDefinition& definition, std::vector<Parameter>& keys);

/// A system made of transitions also gets the key `method`, to run them as random events.
Model equation_model(const EquationDefinition& definition);

}  // namespace bracon
