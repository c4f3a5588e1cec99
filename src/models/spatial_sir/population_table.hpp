// The user's table of starting positions and states.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"
#include "models/spatial_sir/initial_population.hpp"

namespace bracon::sir {

struct PopulationTable {
  std::vector<Point> places;
  std::vector<Health> health;      ///< empty if the table has no column of states
  std::vector<std::string> notes;  ///< what the reader skipped or guessed

  bool has_states() const { return !health.empty(); }
};

/// What `population.table` holds, or null without that key. Throws ParameterError.
std::shared_ptr<const PopulationTable> read_population_table(const Parameters& parameters,
                                                             const Arena& arena);

}  // namespace bracon::sir
