// From one generation to the next, by a count for each individual.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/space/population.hpp"

namespace bracon {

/// Replaces `young` by `broods[i]` copies of each parent i, in its place and with its attributes.
void give_birth(const Population& parents, const Counts& broods, Population& young);

/// Replaces `zero` by those whose count is zero, and `others` by the rest, both in order.
void split(const Population& population, const Counts& counts, Population& zero,
           Population& others);

/// The sum of the counts.
std::uint64_t total(const Counts& counts);

/// How many of the counts are 0, 1, 2 ... up to the greatest: what Observer::distribution takes.
std::vector<double> frequencies(const Counts& counts);

}  // namespace bracon
