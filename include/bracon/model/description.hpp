// What a model takes and what it records: all that the framework knows of it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"
#include "bracon/model/roles.hpp"

namespace bracon {

/// How time passes, with the defaults of the keys that say for how long.
struct Clock {
  enum class Kind { generations, continuous };
  Kind kind = Kind::generations;
  double length = 100;        ///< `generations` or `duration`
  double interval = 1;        ///< `record.interval`, in continuous time
  double snapshot_every = 0;  ///< `record.snapshot_every`; 0 for no snapshots

  // An Experiment fills in the rest, in its own copy of the model.
  /// Description::shared_ends, if any. A Clock stays plain data: with a member that needs
  /// destroying, GCC 12 warns wrongly about every model's declaration.
  const std::vector<double>* shared_ends = nullptr;
  /// The rule of what version 0.1.0 stored: a run ends at its last whole interval.
  bool whole_intervals = false;
};

/// A number recorded at every time (a series) or once for a replicate (a total).
struct Quantity {
  enum class Kind {
    population,  ///< a whole number of individuals; at 0 the population is extinct
    count,       ///< any other whole number
    real
  };
  std::string name;
  std::string meaning;
  Kind kind = Kind::real;
};

/// Values over the classes 0, 1, 2 ... of an axis, as many as occur: hosts by attacks, say.
struct Distribution {
  std::string name;
  std::string axis;
  std::string meaning;
  bool at_every_time = true;  ///< or once for a replicate
  bool whole_numbers = true;
};

/// A rough cost of one replicate, for `bracon check` and for the choice of how to use threads.
struct Cost {
  double seconds = 0;      ///< on one thread
  double bytes = 0;        ///< of memory
  double individuals = 0;  ///< alive at a time, or whatever else its loops run over
};

/// A doubt about a value that does not stop the run.
struct Warning {
  std::string key;
  std::string message;
};

struct SearchTheory;    // model/search_theory.hpp
struct OutbreakTheory;  // model/outbreak_theory.hpp
struct MeanField;       // model/mean_field.hpp
struct Equations;       // model/equations.hpp

struct Description {
  std::string name;
  std::string summary;  ///< one line
  Clock clock;
  std::vector<Parameter> parameters;
  std::vector<Quantity> series;
  std::vector<Quantity> totals;
  std::vector<Distribution> distributions;
  std::int64_t replicates = 1;  ///< the default of that key
  /// Raise it when a change makes the model draw other numbers: resuming across it is refused.
  int revision = 1;

  /// Optional: checks that involve several keys. Throws ParameterError.
  std::function<std::vector<Warning>(const Parameters&)> check;
  /// Optional.
  std::function<Cost(const Parameters&)> cost;

  /// Optional shorthands for some `roles` and `scenario_values`, which can say all that they do.
  std::shared_ptr<const SearchTheory> search;
  std::shared_ptr<const OutbreakTheory> outbreak;
  /// Optional theory, each of which adds its part to summaries and analyses.
  std::shared_ptr<const MeanField> mean_field;
  std::shared_ptr<const Equations> equations;

  /// Optional: what the records are, and the numbers that summaries need of a scenario.
  Roles roles = {};
  std::function<ScenarioValues(const Parameters&)> scenario_values = {};

  /// Set by `built_in_models`, to tell their results from those of an outside namesake.
  bool built_in = false;
  /// Set by an Experiment: its scenarios' durations that fall between two records, rising. All
  /// that last longer record them too, since they share one time axis.
  std::shared_ptr<const std::vector<double>> shared_ends = {};
};

/// The roles that a model declares, with those that its other members imply.
Roles roles_of(const Description& description);
/// The same for the values of one scenario.
ScenarioValues values_of(const Description& description, const Parameters& parameters);

/// The keys that every model has (seed, replicates, the clock's, record.*), then the model's own.
/// The seed's 64 bits are held in a signed integer.
std::vector<Parameter> all_parameters(const Description& description);

/// Every key that has a default, at that default.
Parameters default_parameters(const Description& description);

}  // namespace bracon
