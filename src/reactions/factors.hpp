// Rates rewritten so that an event leaves little to compute.
#pragma once

#include <cstddef>
#include <vector>

#include "bracon/expression/program.hpp"
#include "bracon/reactions/network.hpp"

namespace bracon::reactions {

/// A sum of counts with whole weights, such as S + I + R or P - 1. Events change it by whole
/// numbers, so it is kept like a count and never added up again.
struct Total {
  double constant = 0;
  std::vector<ReactionNetwork::Change> weights;
};

struct FactoredRates {
  std::vector<Total> totals;
  /// Its inputs are those of the rates, then the totals. Rate i is the product of outputs 3i to
  /// 3i + 2. Under mass action these are a constant and two inputs, and no instruction is left.
  expression::Program factors;
};

FactoredRates factored(const expression::Program& rates, std::size_t variables);

}  // namespace bracon::reactions
