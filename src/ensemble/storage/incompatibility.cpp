#include "ensemble/storage/incompatibility.hpp"

#include <fmt/core.h>

#include <vector>

namespace bracon::ensemble {

std::string incompatibility(const Experiment& before, const Experiment& after) {
  constexpr int most_named = 5;
  const std::vector<Difference> found = differences(before, after);
  std::string named;
  int count = 0;
  for (const Difference& difference : found) {
    if (difference.only_count || ++count > most_named) continue;
    named += (named.empty() ? "" : "; ") + difference.message;
  }
  if (count > most_named) named += fmt::format("; and {} more", count - most_named);
  if (count > 0 || found.empty()) return named;
  for (std::uint64_t scenario = 0; scenario < before.scenario_count(); ++scenario) {
    if (after.replicates(scenario) < before.replicates(scenario)) {
      return fmt::format("replicates was {} and is now {}, but may only rise",
                         before.replicates(scenario), after.replicates(scenario));
    }
  }
  return {};
}

}  // namespace bracon::ensemble
