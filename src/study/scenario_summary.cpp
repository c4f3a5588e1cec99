#include "study/scenario_summary.hpp"

#include <nlohmann/json.hpp>
#include <type_traits>

namespace bracon::study {

ScenarioSummary::ScenarioSummary(const Scenario& scenario) {
  const Description& description = scenario.description;
  sections_.push_back(outcome_section(scenario));
  sections_.push_back(series_section(scenario));
  sections_.push_back(persistence_section(scenario));
  if (description.search) sections_.push_back(attack_section(scenario));
  if (description.outbreak) sections_.push_back(outbreak_section(scenario));
  if (description.mean_field) sections_.push_back(mean_field_section(scenario));
  if (scenario.curves) sections_.push_back(map_section(scenario));
}

void ScenarioSummary::add(const Record& record) {
  for (const auto& section : sections_) section->add(record);
}

void ScenarioSummary::report(Findings& findings) {
  for (const auto& section : sections_) section->report(findings);
  findings.json["findings"] = findings.sentences;
  findings.json["notes"] = findings.notes;
}

Json parameters_json(const Parameters& parameters) {
  const auto as_json = [](const auto& value) -> Json {
    if constexpr (std::is_same_v<decltype(value), const FileText&>) {
      return value.name;
    } else {
      return value;
    }
  };
  Json json = Json::object();
  for (const auto& [key, value] : parameters.values()) json[key] = std::visit(as_json, value);
  if (parameters.has("seed")) json["seed"] = static_cast<std::uint64_t>(parameters.integer("seed"));
  return json;
}

}  // namespace bracon::study
