#include "bracon/study/summary.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "bracon/core/error.hpp"
#include "study/output.hpp"
#include "study/summary/flat_table.hpp"
#include "study/summary/overview.hpp"
#include "study/summary/scenario_summary.hpp"

namespace bracon::study {
namespace {

constexpr int summary_format_version = 1;
constexpr std::uint64_t most_told_in_full = 4;  // at the end of a run
constexpr std::uint64_t most_in_table = 40;

// Goes through a range of scenarios, keeping only what the overview and its table need.
class Summariser {
 public:
  Summariser(const Results& results, std::uint64_t first, std::uint64_t end,
             std::optional<double> burn_in = {})
      : results_(results),
        experiment_(results.experiment()),
        description_(experiment_.model().description),
        first_(first),
        end_(end),
        burn_in_(burn_in) {}

  void write_text(std::ostream& out, bool in_full) {
    out << fmt::format("{}: {}. In brackets are {:g}% intervals.\n", description_.name,
                       counted(experiment_.scenario_count(), "scenario"), 100 * default_confidence);
    if (results_.partial()) out << "PARTIAL: more replicates are still to come.\n";
    for_each_scenario(false, [&](const Findings& findings, const std::string& label) {
      if (!in_full) return;
      out << '\n';
      if (experiment_.scenario_count() > 1) {
        out << fmt::format("Scenario {}: {}\n", findings.json.at("index").get<std::uint64_t>(),
                           label);
      }
      for (const std::string& sentence : findings.sentences) out << wrapped(sentence, "  ");
      for (const std::string& note : findings.notes) out << wrapped("Note: " + note, "  ");
      const bool has_opening = !findings.sentences.empty() || !findings.notes.empty();
      out << (has_opening || findings.text.empty() ? findings.text : findings.text.substr(1));
    });

    std::vector<std::string> closing = overview_.sentences(results_.partial());
    if (end_ - first_ == 1) {
      closing.resize(results_.partial() ? 1 : 0);  // the rest has been said
    } else {
      out << (end_ < experiment_.scenario_count() ? fmt::format("\nThe first {} scenarios\n", end_)
                                                  : "\nAll scenarios\n");
      if (end_ - first_ <= most_in_table) out << aligned(table_);
    }
    if (!closing.empty() && end_ - first_ <= most_in_table) out << '\n';
    for (const std::string& sentence : closing) out << wrapped(sentence, "  ");
  }

  void write_json(std::ostream& out, bool curves) {
    Json head;
    head["format_version"] = summary_format_version;
    head["model"] = description_.name;
    head["description"] = description_.summary;
    head["partial"] = results_.partial();
    head["confidence"] = default_confidence;
    head["swept"] = Json::array();
    for (const Parameter& swept : experiment_.swept()) head["swept"].push_back(swept.key);
    out << json_opening(head) << "\"scenarios\":[";
    const char* separator = "\n";
    for_each_scenario(curves, [&](const Findings& findings, const std::string& /*label*/) {
      out << std::exchange(separator, ",\n") << json_text(findings.json);
    });
    out << "\n],\"findings\":" << json_text(overview_.sentences(results_.partial())) << "}\n";
  }

  void write_csv(std::ostream& out) {
    FlatTable table;
    for_each_scenario(false, [&](const Findings& findings, const std::string& /*label*/) {
      Json row;
      row["scenario"] = findings.json.at("index");
      for (const Parameter& swept : experiment_.swept()) {
        const Json value = findings.json.at("parameters").value(swept.key, Json());
        row[swept.key] = value.is_array() ? Json(json_text(value)) : value;
      }
      row["partial"] = results_.partial();
      findings.json.erase("index");
      findings.json.erase("parameters");
      row.update(findings.json);
      std::string notes;
      for (const std::string& note : findings.notes) notes += (notes.empty() ? "" : " ") + note;
      row["notes"] = notes;
      table.add(row);
    });
    table.write(out);
  }

 private:
  void for_each_scenario(bool curves,
                         const std::function<void(const Findings&, const std::string&)>& visit) {
    using Snapshots = ResultReader::Snapshots;
    for (std::uint64_t index = first_; index < end_; ++index) {
      Parameters parameters = experiment_.scenario(index);
      if (burn_in_) parameters.set("record.burn_in", *burn_in_);
      Scenario scenario{description_, parameters, Schedule(description_.clock, parameters), curves};
      StoredScenario stored;
      if (experiment_.model().stored) {
        stored = experiment_.model().stored(index);
        scenario.values = stored.values;
        scenario.mean_field = stored.mean_field;
      }
      ScenarioSummary summary(scenario);
      results_.for_each_record(
          index, [&](const Record& record) { summary.add(record); },
          curves ? Snapshots::read : Snapshots::skip);

      Json json;
      json["index"] = index;
      json["parameters"] = parameters_json(parameters);
      Findings findings{json};
      if (!stored.note.empty()) findings.notes.push_back(stored.note);
      summary.report(findings);

      const std::string label = scenario_label(experiment_, index);
      overview_.add(findings, label);
      if (end_ - first_ <= most_in_table) add_to_table(index, parameters, findings);
      visit(findings, label);
    }
  }

  void add_to_table(std::uint64_t index, const Parameters& parameters, const Findings& findings) {
    if (table_.empty()) table_.emplace_back(1, "");
    std::vector<std::string> row{std::to_string(index)};
    const auto place = [&](const std::string& heading, const std::string& cell) {
      std::vector<std::string>& headings = table_.front();
      const std::size_t column =
          std::find(headings.begin(), headings.end(), heading) - headings.begin();
      if (column == headings.size()) headings.push_back(heading);
      row.resize(headings.size());
      row[column] = cell;
    };
    for (const Parameter& swept : experiment_.swept()) {
      place(swept.key, swept_value(swept, parameters));
    }
    for (const auto& [heading, cell] : findings.headlines) place(heading, cell);
    table_.push_back(std::move(row));
  }

  const Results& results_;
  const Experiment& experiment_;
  const Description& description_;
  std::uint64_t first_;
  std::uint64_t end_;
  std::optional<double> burn_in_;
  Overview overview_;
  std::vector<std::vector<std::string>> table_;
};

}  // namespace
}  // namespace bracon::study

namespace bracon {

void write_summary(std::ostream& out, const Results& results, const SummaryOptions& options) {
  const std::uint64_t count = results.experiment().scenario_count();
  const std::uint64_t first = options.scenario.value_or(0);
  if (first >= count) {
    throw InputError(fmt::format("--scenario: this result has {}; choose from 0 to {}",
                                 counted(count, "scenario"), count - 1));
  }
  if (options.burn_in && !non_negative.contains(*options.burn_in)) {
    throw InputError(
        fmt::format("--burn-in: {} is not a time; give a number from 0 up", *options.burn_in));
  }
  study::Summariser summariser(results, first, options.scenario ? first + 1 : count,
                               options.burn_in);
  switch (options.format) {
    case SummaryOptions::Format::text: summariser.write_text(out, true); break;
    case SummaryOptions::Format::json: summariser.write_json(out, options.curves); break;
    case SummaryOptions::Format::csv: summariser.write_csv(out); break;
  }
}

void write_brief_summary(std::ostream& out, const Results& results) {
  const std::uint64_t count = results.experiment().scenario_count();
  const bool in_full = count <= study::most_told_in_full;
  study::Summariser(results, 0, std::min(count, study::most_in_table)).write_text(out, in_full);
  if (!in_full) {
    out << fmt::format(
        "\n`bracon summary` gives all {} scenarios in full, and `--csv` as a table.\n", count);
  }
}

}  // namespace bracon
