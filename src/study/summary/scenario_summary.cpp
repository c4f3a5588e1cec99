#include "study/summary/scenario_summary.hpp"

#include <nlohmann/json.hpp>

namespace bracon::study {

ScenarioSummary::ScenarioSummary(const Scenario& scenario) {
  const Description& description = scenario.description;
  sections_.push_back(outcome_section(scenario));
  sections_.push_back(series_section(scenario));
  sections_.push_back(persistence_section(scenario));
  if (description.search) sections_.push_back(attack_section(scenario));
  if (description.outbreak) sections_.push_back(outbreak_section(scenario));
  if (description.mean_field || is_jump_process(scenario)) {
    sections_.push_back(mean_field_section(scenario));
  }
  if (scenario.curves) sections_.push_back(snapshot_section(scenario));
}

void ScenarioSummary::add(const Record& record) {
  for (const auto& section : sections_) section->add(record);
}

void ScenarioSummary::report(Findings& findings) {
  for (const auto& section : sections_) section->report(findings);
  findings.json["findings"] = findings.sentences;
  findings.json["notes"] = findings.notes;
}

}  // namespace bracon::study
