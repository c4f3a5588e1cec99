// A comparison as JSON and as CSV.
#include <nlohmann/json.hpp>
#include <ostream>

#include "study/compare/comparison.hpp"

namespace bracon::study {
namespace {

Json difference_json(const MeasureDifference& row) {
  Json json;
  json["scenario"] = row.scenario;
  json["baseline"] = row.baseline;
  json["measure"] = row.measure->name;
  json["difference"] = row.difference();
  // Two null ends would read as any difference at all.
  const bool surely_infinite =
      std::isinf(row.contrast.low) && row.contrast.low == row.contrast.high;
  json["interval"] = surely_infinite ? Json() : interval_json(row.contrast.low, row.contrast.high);
  json["p"] = row.contrast.p;
  json["p_adjusted"] = row.p_adjusted;
  json["verdict"] = verdict_name(row.verdict());
  json["value"] = row.own.value;
  json["baseline_value"] = row.base.value;
  json["replicates"] = row.own.replicates;
  json["baseline_replicates"] = row.base.replicates;
  json["paired"] = row.contrast.paired;
  json["few"] = row.few;
  json["drifting"] = row.drifting;
  json["unfinished"] = row.unfinished;
  json["one_mode"] = row.one_mode;
  json["left_out"] = row.left_out;
  json["bounds"] =
      row.bounded ? interval_json(row.least_difference(), row.greatest_difference()) : Json();
  const std::string note =
      std::string(row.note) + (row.note.empty() || row.rule.empty() ? "" : "; ") + row.rule;
  json["note"] = note.empty() ? Json() : Json(note);
  return json;
}

void put_ends(Json& cells, const Json& range, const char* low, const char* high) {
  cells[low] = range.is_null() ? Json() : range.front();
  cells[high] = range.is_null() ? Json() : range.back();
}

}  // namespace

void write_comparison_json(std::ostream& out, const Comparison& comparison) {
  const Experiment& experiment = comparison.experiment();
  const ScenarioRange& baselines = comparison.baselines();
  Json head = comparison.reader().head();
  head["adjustment"] = "holm";
  head["tests"] = comparison.tests();
  head["baseline"] =
      baselines.named ? Json(experiment.scenario_name(baselines.first)) : Json(baselines.first);
  head["findings"] = comparison_findings(comparison);
  head["notes"] = comparison.notes();
  out << json_opening(head) << "\"scenarios\":[";
  for (std::uint64_t index = 0; index < experiment.scenario_count(); ++index) {
    Json scenario;
    scenario["index"] = index;
    if (!experiment.names().empty()) scenario["name"] = experiment.scenario_name(index);
    scenario["label"] = scenario_label(experiment, index);
    out << (index > 0 ? ",\n" : "\n") << json_text(scenario);
  }
  out << "\n],\"comparisons\":[";
  const char* separator = "\n";
  for (const MeasureDifference& row : comparison.rows()) {
    out << std::exchange(separator, ",\n") << json_text(difference_json(row));
  }
  out << "\n]}\n";
}

void write_comparison_csv(std::ostream& out, const Comparison& comparison) {
  const Experiment& experiment = comparison.experiment();
  FlatTable table;
  Json place;
  for (const MeasureDifference& row : comparison.rows()) {
    if (place.empty() || place.at("scenario") != row.scenario) {
      place = scenario_columns(experiment, row.scenario);
      place["baseline"] = row.baseline;
      if (place.contains("name")) place["baseline_name"] = experiment.scenario_name(row.baseline);
      place["partial"] = comparison.results().partial();
    }
    Json cells = place;
    const Json fields = difference_json(row);
    for (auto field = fields.begin(); field != fields.end(); ++field) {
      if (field.key() == "interval") {
        put_ends(cells, *field, "low", "high");
      } else if (field.key() == "bounds") {
        put_ends(cells, *field, "least", "most");
      } else {
        // `replicates` may be swept.
        const bool counts = field.key() == "replicates";
        cells[counts ? "scenario_replicates" : field.key()] = *field;
      }
    }
    table.add(cells);
  }
  table.write(out);
}

}  // namespace bracon::study
