#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "bracon/core/error.hpp"
#include "bracon/model/check_roles.hpp"
#include "bracon/store/result_file.hpp"
#include "store/hdf5.hpp"
#include "store/layout.hpp"

namespace bracon {
namespace {

/// netCDF allows 256 bytes, and the summary adds a suffix.
constexpr std::size_t max_name_bytes = 200;

bool is_name_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
}

bool is_storable_name(const std::string& name) {
  const auto allowed = [](char c) {
    return is_name_letter(c) || (c >= '0' && c <= '9') || c == '_' || c == '.' || c == '-';
  };
  return !name.empty() && name.size() <= max_name_bytes && is_name_letter(name[0]) &&
         std::all_of(name.begin(), name.end(), allowed) && store::storable_text(name) == name;
}

}  // namespace

bool store::is_value_name(const std::string& name) {
  return is_storable_name(name) && name != "scenario";
}

std::vector<std::string> store::listed_names(hid_t object, const char* attribute) {
  std::vector<std::string> names;
  if (!has_attribute(object, attribute)) return names;
  std::istringstream text(text_attribute(object, attribute));
  for (std::string name; std::getline(text, name, ' ');) names.push_back(name);
  return names;
}

void check_result_names(const Experiment& experiment) {
  const Description& model = experiment.model().description;
  std::map<std::string, std::string_view> owners;
  for (const std::string_view name : reserved_record_names) {
    owners[std::string(name)] = "a part of every result file";
  }
  constexpr std::string_view class_axis = "a class axis";
  const auto claim = [&](const std::string& name, std::string_view owner) {
    if (!is_storable_name(name)) {
      throw InputError(fmt::format(
          "model \"{}\": \"{}\" cannot name {} in a result file; start it with a letter, and use "
          "at most {} letters, digits, \"_\", \".\" and \"-\"",
          model.name, name, owner, max_name_bytes));
    }
    const auto [earlier, is_new] = owners.emplace(name, owner);
    if (is_new || (owner == class_axis && earlier->second == class_axis)) return;
    throw InputError(
        fmt::format("model \"{}\": \"{}\" names both {} and {}; rename one in the model's "
                    "description, as they share the result file",
                    model.name, name, earlier->second, owner));
  };
  for (const Quantity& series : model.series) claim(series.name, "a series");
  for (const Quantity& total : model.totals) claim(total.name, "a total");
  for (const Distribution& distribution : model.distributions) {
    claim(distribution.name, "a distribution");
    claim(distribution.axis, class_axis);
  }
  for (const Parameter& parameter : experiment.swept()) claim(parameter.key, "a swept key");
  check_roles(model);
  if (!model.scenario_values) return;
  for (const auto& [name, value] : model.scenario_values(experiment.scenario(0))) {
    if (store::is_value_name(name)) continue;
    throw InputError(fmt::format(
        "model \"{}\": \"{}\" cannot name a value of a scenario; start it with a letter, use only "
        "letters, digits, \"_\", \".\" and \"-\", and do not call it \"scenario\"",
        model.name, name));
  }
}

}  // namespace bracon
