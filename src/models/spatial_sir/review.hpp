// What can be said of a scenario before it runs.
#pragma once

#include <vector>

#include "bracon/model/description.hpp"

namespace bracon::sir {

/// Throws ParameterError for what cannot be simulated, and warns of what would be simulated badly.
std::vector<Warning> check_scenario(const Parameters& parameters);

Cost estimate_cost(const Parameters& parameters);

}  // namespace bracon::sir
