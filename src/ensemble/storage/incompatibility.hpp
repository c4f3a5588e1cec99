#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"

namespace bracon::ensemble {

/// Why work on `before` cannot go on as `after`; empty if it can.
std::string incompatibility(const Experiment& before, const Experiment& after);

}  // namespace bracon::ensemble
