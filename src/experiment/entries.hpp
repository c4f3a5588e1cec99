// What the user wrote, key by key: the file with --set applied, before any value is checked.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/model/model.hpp"
#include "experiment/node.hpp"

namespace bracon::planning {

/// Nodes under their whole dotted keys, in the order written.
using Section = std::vector<Node>;

struct ScenarioEntries {
  std::string name;
  std::string place;
  std::uint64_t order = 0;  ///< of its first mention in the file; the greatest if --set added it
  Section keys;
};

struct Entries {
  Section fixed;
  Section sweep;
  Section design;
  Section precision;
  std::vector<ScenarioEntries> scenarios;
  std::vector<std::string> warnings;
};

/// Each KEY=VALUE as a node under its key.
std::vector<Node> parse_settings(const std::vector<std::string>& settings);

const Model& named_model(const Node& document, const std::vector<Node>& settings,
                         const std::string& name, const Catalogue& catalogue);

Entries gather_entries(const Node& document, const std::vector<Node>& settings,
                       const std::vector<Parameter>& parameters);

/// Throws InputError if the section has that key already.
void add_once(Section& section, Node entry);
const Node* find_entry(const Section& section, std::string_view key);
const Parameter* find_parameter(const std::vector<Parameter>& parameters, std::string_view key);
/// Whether one is declared as another way to say the other.
bool are_alternatives(const Parameter& a, const Parameter& b);
/// Throws InputError, with a guess at what was meant, if the entry's key is not declared.
const Parameter& declared_parameter(const std::vector<Parameter>& parameters, const Node& entry);

}  // namespace bracon::planning
