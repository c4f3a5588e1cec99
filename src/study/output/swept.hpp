// A scenario named by the values of the swept keys.
#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"

namespace bracon::study {

/// Printable, with a real number cut to `digits`; "-" if the scenario lacks the key.
std::string swept_value(const Parameter& swept, const Parameters& scenario, int digits = 6);

/// "key = value" for each swept key that the scenario has, but for `except`.
std::string swept_values(const Experiment& experiment, const Parameters& scenario, int digits = 6,
                         const std::string& except = "");

}  // namespace bracon::study
