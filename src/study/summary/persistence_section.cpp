// Whether each population lasts, and for how long.
#include <fmt/core.h>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "bracon/stats/survival.hpp"
#include "study/summary/epidemic.hpp"
#include "study/summary/section.hpp"

namespace bracon::study {
namespace {

// The start of a series' last run of zeros: its length, if it does not end in one.
std::size_t extinction_index(const std::vector<double>& series) {
  std::size_t index = series.size();
  while (index > 0 && series[index - 1] == 0) --index;
  return index;
}

Json survival_json(const Survival& survival, bool curves) {
  Json json;
  put(json, "probability", survival.probability);
  json["replicates"] = survival.probability.units;
  json["persisted"] = survival.persisted;
  json["extinct"] = survival.extinct;
  json["lost"] = survival.lost;
  put(json, "median_time", survival.median_time);
  put(json, "restricted_mean_time", survival.restricted_mean_time);
  if (!curves) return json;
  std::vector<double> time, share, low, high;
  for (const Survival::Step& step : survival.curve) {
    time.push_back(step.time);
    share.push_back(step.share.value);
    low.push_back(step.share.low);
    high.push_back(step.share.high);
  }
  Json& curve = json["survival"];
  curve["time"] = time;
  curve["share"] = share;
  curve["low"] = low;
  curve["high"] = high;
  return json;
}

std::string median_text(const Survival& survival) {
  const Estimate& median = survival.median_time;
  // Without a replicate that lasted, the lost may hide a median anywhere before the end.
  if (!median.has_value()) return survival.persisted > 0 ? "not reached" : "unknown";
  if (!std::isinf(median.high)) return figure(median);
  return fmt::format("{} (at least {})", figure(median.value), figure(median.low));
}

std::vector<std::string> survival_row(const std::string& name, const Survival& survival) {
  return {name, std::to_string(survival.extinct), percent(survival.probability),
          median_text(survival), figure(survival.restricted_mean_time)};
}

class PersistenceSection final : public Section {
 public:
  explicit PersistenceSection(const Scenario& scenario)
      : scenario_(scenario),
        end_(scenario.schedule.time(scenario.schedule.size() - 1)),
        all_(end_) {
    const std::vector<Quantity>& series = scenario.description.series;
    const bool individuals = is_jump_process(scenario);
    for (std::size_t i = 0; i < series.size(); ++i) {
      if (individuals || has_role(scenario.roles, series[i].name, Role::population)) {
        each_.emplace_back(i, end_);
      }
    }
  }

  void add(const Record& record) override {
    const auto note = [&](RunningSurvival& survival, std::size_t index) {
      if (index < record.times) {
        survival.extinct_at(scenario_.schedule.time(index));
      } else {
        survival.last_seen_at(record.times > 0 ? scenario_.schedule.time(record.times - 1) : -1);
      }
    };
    std::size_t first = record.times;
    for (auto& [series, survival] : each_) {
      const std::size_t index = extinction_index(record.series[series]);
      note(survival, index);
      first = std::min(first, index);
    }
    note(all_, first);
  }

  void report(Findings& findings) override {
    if (each_.empty()) return;
    std::vector<std::vector<std::string>> rows{
        {"", "extinct", "persistence", "median extinction time", "mean time present"}};
    // The variables of equations may be classes of one population, as in SIR, so those that die out
    // are told one by one.
    std::vector<std::string> apart;
    for (const auto& [series, running] : each_) {
      const std::string& name = scenario_.description.series[series].name;
      const Survival survival = running.estimate();
      findings.json["persistence"][name] = survival_json(survival, scenario_.curves);
      rows.push_back(survival_row(name, survival));
      if (is_jump_process(scenario_) && survival.extinct > 0) {
        apart.push_back(sentence(name, survival, true));
      }
      if (survival.lost == 0) continue;
      findings.notes.push_back(fmt::format(
          "The fate of \"{}\" is unknown in {}; the interval for persistence allows for either.",
          name, counted(survival.lost, "lost replicate")));
    }
    const Survival all = all_.estimate();
    if (each_.size() > 1) {
      findings.json["coexistence"] = survival_json(all, scenario_.curves);
      rows.push_back(survival_row("together", all));
    }
    // An epidemic is meant to end, and its own section says how.
    const bool is_the_question = !is_epidemic(scenario_);
    if (is_the_question) {
      findings.headlines.emplace_back("persistence", percent({.value = all.probability.value}));
    }
    if (all.probability.units == 0) return;
    findings.text += fmt::format("\n  Persistence to {} ({})\n{}", time_text(scenario_, end_),
                                 counted(all.probability.units, "replicate"), aligned(rows));
    if (!is_the_question) return;
    if (apart.empty()) apart.push_back(sentence(everyone(), all, each_.size() == 1));
    findings.sentences.insert(findings.sentences.end(), apart.begin(), apart.end());
  }

 private:
  std::string everyone() const {
    const auto name = [&](std::size_t i) {
      return scenario_.description.series[each_[i].first].name;
    };
    if (each_.size() == 1) return "The population of " + name(0);
    return each_.size() == 2 ? fmt::format("Both {} and {}", name(0), name(1)) : "All populations";
  }

  std::string sentence(const std::string& subject, const Survival& survival, bool alone) const {
    std::string words =
        fmt::format("{} persisted to {} in {} of {}", subject, time_text(scenario_, end_),
                    survival.persisted, counted(survival.probability.units, "replicate"));
    if (survival.lost > 0) words += fmt::format(", and the fate of {} is unknown", survival.lost);
    if (survival.probability.has_value()) words += ": " + percent(survival.probability);
    if (survival.median_time.has_value()) {
      words += fmt::format("; the median time to {} was {}",
                           alone ? "extinction" : "the first extinction", median_text(survival));
    }
    return words + ".";
  }

  const Scenario& scenario_;
  double end_;
  std::vector<std::pair<std::size_t, RunningSurvival>> each_;
  RunningSurvival all_;
};

}  // namespace

std::unique_ptr<Section> persistence_section(const Scenario& scenario) {
  return std::make_unique<PersistenceSection>(scenario);
}

}  // namespace bracon::study
