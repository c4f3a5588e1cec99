#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "bracon/core/error.hpp"
#include "bracon/store/result_file.hpp"
#include "store/hdf5.hpp"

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

void check_result_names(const Experiment& experiment) {
  const Description& model = experiment.model().description;
  std::map<std::string, std::string_view> owners;
  for (const char* name : {"scenario", "replicate", "time", "outcome", "recorded_times", "quantile",
                           "summary", "snapshots", "errors", "provenance", "index"}) {
    owners[name] = "a part of every result file";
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
}

}  // namespace bracon
