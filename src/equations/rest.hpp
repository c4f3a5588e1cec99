#pragma once

#include <optional>

#include "bracon/dynamics/system.hpp"

namespace bracon::equations {

/// The equilibrium that the path from `initial` comes to, isolated or not, if it does so within
/// some thousands of steps.
std::optional<State> state_of_rest(const System& system, const State& initial);

}  // namespace bracon::equations
