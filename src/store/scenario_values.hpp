// The values of each scenario, as one dataset for each name.
#pragma once

#include "store/declaration.hpp"
#include "store/output.hpp"

namespace bracon::store {

/// Those that have a number, and a name that a file can hold.
ScenarioValues storable_values(const Experiment& experiment, std::uint64_t scenario);

void write_scenario_values(Output& output, const Experiment& experiment);

/// It holds all in memory, and so outlives the file.
ValueSource read_scenario_values(hid_t file);

}  // namespace bracon::store
