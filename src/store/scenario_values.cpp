#include "store/scenario_values.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "store/column.hpp"
#include "store/layout.hpp"

namespace bracon::store {
namespace {

/// No name of a model's starts with an underscore.
constexpr const char* values_group = "_scenario_values";

}  // namespace

ScenarioValues storable_values(const Experiment& experiment, std::uint64_t scenario) {
  ScenarioValues values;
  try {
    values = values_of(experiment.model().description, experiment.scenario(scenario));
  } catch (const std::exception&) {
    return {};  // the model's own summary shows the fault, which must not cost the run its result
  }
  std::erase_if(values, [](const auto& entry) {
    return std::isnan(entry.second) || !is_value_name(entry.first);
  });
  return values;
}

void write_scenario_values(Output& output, const Experiment& experiment) {
  const Description& model = experiment.model().description;
  if (!model.scenario_values && !model.search && !model.outbreak && !model.equations) return;
  const Id group = create_group(output.root(), values_group);
  const std::uint64_t count = experiment.scenario_count();
  std::map<std::string, ColumnWriter> columns;
  for (std::uint64_t i = 0; i < count; ++i) {
    for (const auto& [name, value] : storable_values(experiment, i)) {
      ColumnWriter& column =
          columns.try_emplace(name, output, group, name, Type::real, count).first->second;
      while (column.size() < i) column.add_real(missing);
      column.add_real(value);
    }
  }
  std::string names;
  for (auto& [name, column] : columns) {
    while (column.size() < count) column.add_real(missing);
    output.describe(column.finish(), {"scenario"}, name + ", as the model gives it");
    names += (names.empty() ? "" : " ") + name;
  }
  if (!names.empty()) set_text(group, "names", names);
}

ValueSource read_scenario_values(hid_t file) {
  const auto columns = std::make_shared<std::map<std::string, std::vector<double>>>();
  if (has_member(file, values_group)) {
    const Id group = open_group(file, values_group);
    for (const std::string& name : listed_names(group, "names")) {
      const Dataset dataset(group, name, Type::real, 1);
      std::vector<double> values;
      dataset.read({0}, dataset.shape(), values);
      const bool varies =
          std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) != values.end();
      (*columns)[name] = varies || values.empty() ? std::move(values) : std::vector{values[0]};
    }
  }
  return [columns](std::uint64_t scenario) {
    ScenarioValues values;
    for (const auto& [name, column] : *columns) {
      const double value = column.at(column.size() == 1 ? 0 : scenario);
      if (!std::isnan(value)) values[name] = value;
    }
    return values;
  };
}

}  // namespace bracon::store
