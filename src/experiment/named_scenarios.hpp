// The [scenarios.NAME] tables, with their values checked.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "bracon/model/parameter.hpp"
#include "experiment/entries.hpp"

namespace bracon::planning {

struct Plan;

/// An experiment without such tables has one of these, with no name and no changes.
struct NamedScenario {
  std::string name;
  std::string place;
  std::map<std::string, std::string> places;  ///< of the keys that it gives
  /// Those keys, and the ones that they replace. A key without a value is absent.
  std::map<std::string, std::optional<Value>, std::less<>> changes;

  /// Its value of a key that is not swept; null if it has none.
  const Value* find(const Parameters& fixed, std::string_view key) const;
  Parameters applied_to(Parameters fixed) const;
};

/// For a plan whose fixed and swept keys are read. Throws InputError.
void read_named_scenarios(Plan& plan, const Entries& entries, const std::filesystem::path& folder);

}  // namespace bracon::planning
