// Weighted sums of the variables that never change.
#pragma once

#include <string>
#include <vector>

#include "equations/setting.hpp"

namespace bracon::equations {

/// The weights of those that no single transition changes.
std::vector<State> kept_by_transitions(const Setting& setting, std::size_t variables);

/// Those, or more if there are totals that only the rates keep, as when births balance deaths.
/// `system` is that of the setting.
std::vector<State> conserved_totals(const System& system, const Setting& setting);

/// "S + I + R", "P + 2 P2".
std::string total_text(const State& weights, const std::vector<std::string>& variables);

}  // namespace bracon::equations
