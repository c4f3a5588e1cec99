#include "study/summary/scenario_summary.hpp"

#include <nlohmann/json.hpp>

#include "study/summary/community.hpp"
#include "study/summary/epidemic.hpp"

namespace bracon::study {

ScenarioSummary::ScenarioSummary(const Scenario& scenario) {
  sections_.push_back(outcome_section(scenario));
  if (has_stability(scenario)) sections_.push_back(drift_section(scenario));
  sections_.push_back(series_section(scenario));
  sections_.push_back(persistence_section(scenario));
  if (has_stability(scenario)) sections_.push_back(stability_section(scenario));
  const bool has_discs = scenario.values.contains(scenario_value::search_radius) &&
                         scenario.values.contains(scenario_value::arena_side);
  for (const RecordRole& role : scenario.roles) {
    if (role.role != Role::counts_per_individual) continue;
    sections_.push_back(has_discs && !role.by.empty() ? attack_section(scenario, role)
                                                      : count_section(scenario, role));
  }
  if (is_epidemic(scenario)) sections_.push_back(outbreak_section(scenario));
  if (has_only_peaks(scenario)) sections_.push_back(take_off_section(scenario));
  if (scenario.mean_field || is_jump_process(scenario)) {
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
