#pragma once

#include <span>
#include <vector>

#include "bracon/stats/replicated_counts.hpp"

namespace bracon {

/// The frequencies of one independent unit. Classes past the end of either hold zero.
struct FrequencyPair {
  std::span<const double> observed;
  std::span<const double> expected;
};

/// `observed` is the sum over the units, and is not empty.
Adequacy judge_adequacy(const std::vector<FrequencyPair>& units, std::span<const double> observed);

}  // namespace bracon
