// What the user wrote under [scenarios], in the file and with --set.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "experiment/entries.hpp"

namespace bracon::planning {

/// Adds the values below a node to a section, each under its whole key.
using Flatten = std::function<void(const Node& node, const std::string& path, Section& leaves)>;

/// False for a model that has keys of its own under the name `scenarios`.
bool takes_named_scenarios(const std::vector<Parameter>& parameters);

/// Whether a key at the top of the file, or of a setting, is `scenarios` or lies within it.
bool is_in_scenarios(const std::string& key, const std::vector<Parameter>& parameters);

/// Adds a node with such a key. A setting replaces what the file would only repeat. Throws
/// InputError.
void add_scenarios(Entries& entries, const Node& node, const std::vector<Parameter>& parameters,
                   const Flatten& flatten);

/// Takes out of every scenario, with a warning, what `setting` sets for all of them.
void withdraw_from_scenarios(Entries& entries, const Node& setting,
                             const std::vector<Parameter>& parameters);

}  // namespace bracon::planning
