// What a scenario is called: its name, and the values of the swept keys.
#pragma once

#include <cstdint>
#include <string>

#include "bracon/experiment/experiment.hpp"

namespace bracon::study {

/// Printable, with a real number cut to `digits`; "-" if the scenario lacks the key.
std::string swept_value(const Parameter& swept, const Parameters& scenario, int digits = 6);

/// Its name if it has one, then "key = value" for each key of [design] and [sweep] but `except`.
std::string scenario_label(const Experiment& experiment, std::uint64_t index, int digits = 6,
                           const std::string& except = "");

}  // namespace bracon::study
