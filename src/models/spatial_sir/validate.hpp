// What can be said of a scenario before it runs.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/model/description.hpp"

namespace bracon::sir {

inline constexpr std::int64_t default_first_cases = 25;

/// Throws ParameterError for what cannot be simulated, and warns of what would be simulated badly.
std::vector<Warning> check_scenario(const Parameters& parameters);

/// The factor by which the method lengthens the mean infection, and so raises R0: 1 for `exact`.
double r0_inflation(const Parameters& parameters);

Cost estimate_cost(const Parameters& parameters);

}  // namespace bracon::sir
