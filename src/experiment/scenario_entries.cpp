#include "experiment/scenario_entries.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cstdint>
#include <utility>

#include "bracon/experiment/experiment.hpp"
#include "experiment/text.hpp"

namespace bracon::planning {
namespace {

constexpr std::size_t max_name_characters = 100;

std::string_view first_name(std::string_view key) { return key.substr(0, key.find('.')); }

void check_scenario_name(const std::string& name, const std::string& place) {
  const auto starts_character = [](char c) { return (c & 0xC0) != 0x80; };
  std::string fault;
  if (trimmed(name).empty()) {
    fault = "is empty; give it one, as in [scenarios.control]";
  } else if (std::cmp_greater(std::count_if(name.begin(), name.end(), starts_character),
                              max_name_characters)) {
    fault = fmt::format("passes the limit of {} characters; shorten it", max_name_characters);
  } else if (printable(name) != name) {
    fault = "holds a character that cannot be printed; remove it";
  } else if (trimmed(name) != name) {
    fault = "starts or ends with a space; remove it";
  } else if (name.find_first_not_of("0123456789") == std::string::npos) {
    fault = fmt::format("would be taken for an index; add a word, as in \"case-{}\"", name);
  }
  if (!fault.empty()) refuse(place, fmt::format("the scenario name {} {}", in_quotes(name), fault));
}

[[noreturn]] void refuse_unnamed(const Node& node, const std::string& key) {
  refuse(node.place,
         fmt::format("{} is in no named scenario; write {}", in_quotes("scenarios." + key),
                     node.from_setting ? "--set scenarios.NAME.KEY=VALUE"
                                       : "each scenario's keys under [scenarios.NAME]"));
}

std::uint64_t first_mention(const Node& node) {
  std::uint64_t order = node.order;
  for (const Node& item : node.items) order = std::min(order, first_mention(item));
  return order;
}

// Whether a setting of one key drops the other.
bool displaces(const std::vector<Parameter>& parameters, const std::string& key,
               const std::string& other) {
  return key == other ||
         are_alternatives(*find_parameter(parameters, key), *find_parameter(parameters, other));
}

class ScenarioGatherer {
 public:
  ScenarioGatherer(Entries& entries, const std::vector<Parameter>& parameters,
                   const Flatten& flatten)
      : entries_(entries), parameters_(parameters), flatten_(flatten) {}

  void add_table(const Node& table) {
    if (table.kind != Node::Kind::table) {
      refuse(table.place,
             "scenarios is a table of named tables; write each scenario's keys under "
             "[scenarios.NAME], in single brackets");
    }
    if (table.from_setting) entries_.scenarios.clear();
    for (const Node& item : table.items) add(item.key, "", item);
  }

  // `path` is NAME or NAME.KEY, where a name that is known may hold dots.
  void add_at(const std::string& path, const Node& node) {
    std::string name(first_name(path));
    for (const ScenarioEntries& known : entries_.scenarios) {
      if (known.name.size() > name.size() && (path + ".").starts_with(known.name + ".")) {
        name = known.name;
      }
    }
    add(name, path.substr(std::min(name.size() + 1, path.size())), node);
  }

 private:
  // Without a key, `node` is the whole scenario.
  void add(const std::string& name, const std::string& key, const Node& node) {
    if (key.empty() && node.kind != Node::Kind::table) refuse_unnamed(node, name);
    ScenarioEntries& scenario = scenario_called(name, node);
    Section leaves;
    if (key.empty()) {
      if (node.from_setting) scenario.keys.clear();
      for (const Node& item : node.items) add_leaves(item, item.key, leaves);
    } else {
      add_leaves(node, key, leaves);
    }
    std::stable_sort(leaves.begin(), leaves.end(),
                     [](const Node& a, const Node& b) { return a.order < b.order; });
    for (Node& leaf : leaves) {
      check_scenario_key(name, leaf);
      if (leaf.from_setting && !key.empty()) {
        std::erase_if(scenario.keys,
                      [&](const Node& old) { return displaces(parameters_, leaf.key, old.key); });
      }
      add_once(scenario.keys, std::move(leaf));
    }
  }

  void add_leaves(const Node& node, const std::string& key, Section& leaves) const {
    const std::string_view table = first_name(key);
    if (key == "model") {
      refuse(node.place,
             "a scenario cannot set model, since each model records other things; write an "
             "experiment for each");
    }
    if (table == "sweep" || table == "design" || table == "precision") {
      refuse(node.place, fmt::format("a scenario has no [{0}] of its own; move these keys to "
                                     "[{0}], which holds for all scenarios",
                                     table));
    }
    flatten_(node, key, leaves);
  }

  void check_scenario_key(const std::string& name, const Node& leaf) const {
    if (leaf.key == "record.interval") {
      refuse(leaf.place,
             "a scenario cannot set record.interval, since all scenarios share one time axis; "
             "give the shortest interval that you need under [record]");
    }
    if (find_parameter(parameters_, leaf.key)) return;
    const std::string whole = name + "." + leaf.key;
    if (find_parameter(parameters_, whole)) refuse_unnamed(leaf, whole);
    if (leaf.kind == Node::Kind::table && leaf.items.empty() && !leaf.from_setting) {
      refuse(leaf.place, fmt::format("unknown table {} in the scenario {}; a name with a dot needs "
                                     "quotes, as in [scenarios.{}]",
                                     in_quotes(leaf.key), in_quotes(name), in_quotes(whole)));
    }
    // As for a setting, the cure is never to move the key to the top of the file.
    declared_parameter(parameters_, {.key = leaf.key, .place = leaf.place, .from_setting = true});
  }

  ScenarioEntries& scenario_called(const std::string& name, const Node& node) {
    std::vector<std::string> in_file;
    for (ScenarioEntries& known : entries_.scenarios) {
      if (known.name == name) return known;
      if (node.from_setting && known.order != UINT64_MAX) in_file.push_back(known.name);
    }
    check_scenario_name(name, node.place);
    if (entries_.scenarios.size() == Experiment::max_names) {
      refuse(node.place, fmt::format("the experiment passes the limit of {} named scenarios; vary "
                                     "their keys with [sweep] or [design]",
                                     Experiment::max_names));
    }
    if (const std::string guess = did_you_mean(name, in_file); !guess.empty()) {
      entries_.warnings.push_back(fmt::format("{}: warning: this adds a scenario {}{}", node.place,
                                              in_quotes(name), guess));
    }
    const std::uint64_t order = node.from_setting ? UINT64_MAX : first_mention(node);
    const auto later =
        std::find_if(entries_.scenarios.begin(), entries_.scenarios.end(),
                     [&](const ScenarioEntries& known) { return known.order > order; });
    return *entries_.scenarios.insert(later, {name, node.place, order, {}});
  }

  Entries& entries_;
  const std::vector<Parameter>& parameters_;
  const Flatten& flatten_;
};

}  // namespace

bool takes_named_scenarios(const std::vector<Parameter>& parameters) {
  return std::none_of(parameters.begin(), parameters.end(),
                      [](const Parameter& own) { return first_name(own.key) == "scenarios"; });
}

bool is_in_scenarios(const std::string& key, const std::vector<Parameter>& parameters) {
  return first_name(key) == "scenarios" && takes_named_scenarios(parameters);
}

void add_scenarios(Entries& entries, const Node& node, const std::vector<Parameter>& parameters,
                   const Flatten& flatten) {
  ScenarioGatherer gatherer(entries, parameters, flatten);
  if (const std::size_t dot = node.key.find('.'); dot != std::string::npos) {
    gatherer.add_at(node.key.substr(dot + 1), node);
  } else {
    gatherer.add_table(node);
  }
}

void withdraw_from_scenarios(Entries& entries, const Node& setting,
                             const std::vector<Parameter>& parameters) {
  std::vector<std::string> names;
  for (ScenarioEntries& scenario : entries.scenarios) {
    const auto displaced = [&](const Node& old) {
      return displaces(parameters, setting.key, old.key);
    };
    if (std::erase_if(scenario.keys, displaced) > 0) names.push_back(scenario.name);
  }
  if (names.empty()) return;
  entries.warnings.push_back(fmt::format(
      "{}: warning: this also overrides the scenario{} {}; scenarios.NAME.{} sets the "
      "key in one scenario",
      setting.place, names.size() == 1 ? "" : "s", quoted_list(names, "and"), setting.key));
}

}  // namespace bracon::planning
