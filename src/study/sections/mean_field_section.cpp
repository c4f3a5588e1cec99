// The equations that a model names as its counterpart, solved beside the ensemble.
#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "bracon/dynamics/stability.hpp"
#include "bracon/model/mean_field.hpp"
#include "study/sections/section.hpp"

namespace bracon::study {
namespace {

constexpr std::size_t max_solved_times = 100'000;

// The recorded times; of a very long run, evenly spaced ones that include both ends.
std::vector<double> times_to_solve_at(const Schedule& schedule) {
  // An odd stride sees both halves of a two-cycle.
  const std::size_t stride = (1 + (schedule.size() - 1) / max_solved_times) | 1;
  std::vector<double> times;
  for (std::size_t i = 0; i + 1 < schedule.size(); i += stride) times.push_back(schedule.time(i));
  times.push_back(schedule.time(schedule.size() - 1));
  return times;
}

// What is counted at a time is counted since the record before it, which may have been skipped.
std::vector<double> records_before(const std::vector<double>& times, const Schedule& schedule) {
  std::vector<double> before;
  std::size_t index = 0;
  for (const double time : times) {
    while (schedule.time(index) < time) ++index;
    before.push_back(schedule.time(index > 0 ? index - 1 : 0));
  }
  return before;
}

// A counterpart's solution, in the units of the ensemble.
class SolvedCounterpart {
 public:
  SolvedCounterpart(Counterpart counterpart, const Scenario& scenario)
      : counterpart_(std::move(counterpart)),
        scenario_(scenario),
        times_(times_to_solve_at(scenario.schedule)),
        solution_(solve(*counterpart_.equations, counterpart_.parameters, times_,
                        default_step_limit, records_before(times_, scenario.schedule))) {
    const Equations& equations = *counterpart_.equations;
    if (!equations.equilibria || equations.observe || equations.solve) return;
    for (const FixedPoint& point : equations.equilibria(counterpart_.parameters)) {
      const auto present = [](double value) { return value > 0 && std::isfinite(value); };
      if (!std::all_of(point.state.begin(), point.state.end(), present)) continue;
      equilibrium_ = point.state;
      stability_ =
          name_of(linearise(equations.system(counterpart_.parameters), point.state).stability);
      break;
    }
  }

  void report(const std::string& key, Findings& findings) const {
    constexpr std::array outcomes{"completed", "diverged", "unfinished"};
    Json json;
    json["label"] = counterpart_.label;
    json["model"] = counterpart_.model.empty() ? Json() : Json(counterpart_.model);
    json["parameters"] = parameters_json(counterpart_.parameters);
    json["scale"] = counterpart_.scale;
    json["outcome"] = outcomes[static_cast<std::size_t>(solution_.status)];
    json["stability"] = stability_.empty() ? Json() : Json(stability_);
    if (scenario_.curves) json["trajectory"]["time"] = times_;

    std::vector<std::vector<std::string>> rows{
        {"", "mean", "ensemble's", "range", "at the end", "ensemble's"}};
    if (!equilibrium_.empty()) rows[0].push_back(fmt::format("equilibrium ({})", stability_));
    std::string remarks;
    for (const Counterpart::Match& match : counterpart_.matches) {
      const std::size_t variable = position_of(match.variable);
      const std::vector<double> values = trajectory(variable);
      const Levels levels = levels_of(values);
      const double rest =
          equilibrium_.empty() ? not_estimated : counterpart_.scale * equilibrium_[variable];
      const double vanishes = time_below_one(match.series, values);

      Json& series = json["series"][match.series];
      series["mean"] = levels.mean;
      series["final"] = values.back();
      series["minimum"] = levels.least;
      series["maximum"] = levels.greatest;
      series["equilibrium"] = rest;
      series["below_one_at"] = vanishes;
      if (scenario_.curves) json["trajectory"]["series"][match.series] = values;

      const Json& ensemble = findings.json.at("series").at(match.series);
      rows.push_back(
          {match.series, figure(levels.mean), figure(ensemble.at("mean").get<double>()),
           std::isnan(levels.mean) ? "-" : figure(levels.least) + " to " + figure(levels.greatest),
           figure(values.back()), figure(ensemble.at("final").get<double>())});
      if (!equilibrium_.empty()) rows.back().push_back(figure(rest));
      if (!std::isnan(vanishes)) {
        remarks += fmt::format("    Its {} fall below one individual at {}.\n", match.series,
                               time_text(scenario_, vanishes));
      }
    }
    if (solution_.status == Solution::Status::diverged) remarks += "    It diverges.\n";
    if (solution_.status == Solution::Status::unfinished) {
      remarks += "    The solver ran out of steps before the end.\n";
    }

    findings.json["mean_field"][key] = std::move(json);
    if (findings.json.at("replicates").at("finished") == 0) return;
    findings.text +=
        fmt::format("\n  Mean field: {}{}\n{}{}", counterpart_.label,
                    key == "aggregated" ? ", at the fitted k" : "", aligned(rows), remarks);
  }

 private:
  struct Levels {
    double mean = not_estimated;
    double least = not_estimated;
    double greatest = not_estimated;
  };

  std::size_t position_of(const std::string& variable) const {
    const std::vector<std::string>& names = counterpart_.equations->variables;
    const auto found = std::find(names.begin(), names.end(), variable);
    if (found == names.end()) {
      throw std::logic_error(fmt::format("the mean field has no variable \"{}\"", variable));
    }
    return found - names.begin();
  }

  std::vector<double> trajectory(std::size_t variable) const {
    std::vector<double> values;
    values.reserve(times_.size());
    for (const State& row : solution_.rows) {
      values.push_back(row.empty() ? not_estimated : counterpart_.scale * row[variable]);
    }
    return values;
  }

  // After the burn-in.
  Levels levels_of(const std::vector<double>& values) const {
    const Schedule& schedule = scenario_.schedule;
    if (!solution_.solved() || schedule.first_summarised() == schedule.size()) return {};
    const double from = schedule.time(schedule.first_summarised());
    const auto first =
        values.begin() + (std::lower_bound(times_.begin(), times_.end(), from) - times_.begin());
    RunningMean mean;
    std::for_each(first, values.end(), [&](double value) { mean.add(value); });
    const auto [least, greatest] = std::minmax_element(first, values.end());
    return {mean.mean(), *least, *greatest};
  }

  // Equations recover from a fraction of an individual, where a population would be extinct.
  double time_below_one(const std::string& name, const std::vector<double>& values) const {
    if (!has_role(scenario_.roles, name, Role::population)) return not_estimated;
    constexpr double one = 1 - 1e-9;
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (values[i] < one && values[i - 1] >= one) return times_[i];
    }
    return not_estimated;
  }

  Counterpart counterpart_;
  const Scenario& scenario_;
  std::vector<double> times_;
  Solution solution_;
  State equilibrium_;  ///< one at which all are present, if there is one
  std::string stability_;
};

// Random events depart from the very equations that they were made from.
Counterpart own_equations(const Scenario& scenario) {
  const Description& description = scenario.description;
  Counterpart own{"the deterministic equations", description.name, description.equations};
  if (!own.equations) return own;
  for (const auto& [key, value] : scenario.parameters.values()) {
    if (key.starts_with("parameters.") || key.starts_with("initial.")) {
      own.parameters.set(key, value);
    }
  }
  for (const Parameter& key : description.parameters) {
    if (!key.holds_text() || !scenario.parameters.has(key.key)) continue;
    own.parameters.set(key.key, scenario.parameters.text(key.key));
  }
  for (const std::string& name : own.equations->variables) own.matches.push_back({name, name});
  return own;
}

class MeanFieldSection final : public Section {
 public:
  explicit MeanFieldSection(const Scenario& scenario) : scenario_(scenario) {}

  void add(const Record& /*record*/) override {}

  void report(Findings& findings) override {
    findings.json["mean_field"] = Json::object();
    const auto put_beside = [&](const std::string& key, std::optional<Counterpart> counterpart) {
      if (!counterpart) return;
      if (counterpart->equations) {
        SolvedCounterpart(std::move(*counterpart), scenario_).report(key, findings);
      } else {
        findings.notes.push_back(fmt::format(
            "The mean field ({}) is left out: it needs equations that only the model's own "
            "program has.",
            counterpart->label));
      }
    };
    // A jump process that is known only from its result has lost its equations.
    const bool has_own = scenario_.description.equations || !scenario_.mean_field;
    if (is_jump_process(scenario_) && has_own) {
      put_beside("well_mixed", own_equations(scenario_));
      return;
    }
    const MeanField& theory = *scenario_.mean_field;
    if (theory.well_mixed) put_beside("well_mixed", theory.well_mixed(scenario_.parameters));
    if (!theory.aggregated || !findings.json.contains("aggregation")) return;
    const auto k = findings.json.at("aggregation").at("k").get<double>();
    if (std::isfinite(k) && k > 0) {
      put_beside("aggregated", theory.aggregated(scenario_.parameters, k));
    }
  }

 private:
  const Scenario& scenario_;
};

}  // namespace

std::unique_ptr<Section> mean_field_section(const Scenario& scenario) {
  return std::make_unique<MeanFieldSection>(scenario);
}

}  // namespace bracon::study
