// How the replicates ended, and so what the other sections rest on.
#include <fmt/core.h>
#include <array>
#include <nlohmann/json.hpp>

#include "bracon/core/text.hpp"
#include "study/sections/section.hpp"

namespace bracon::study {
namespace {

class OutcomeSection final : public Section {
 public:
  explicit OutcomeSection(const Scenario& scenario)
      : scenario_(scenario), over_limit_(scenario.paired) {}

  void add(const Record& record) override {
    ++counts_[static_cast<std::size_t>(record.outcome)];
    ++finished_;
    if (!reached_end(record)) ++cut_short_;
    if (!record.error.empty() && first_error_.empty()) {
      first_error_ =
          fmt::format("replicate {}: {}", record.replicate, printable(record.error, 500));
    }
    const Fate otherwise = reached_end(record) ? Fate::no : Fate::unknown;
    over_limit_.add(record.replicate,
                    record.outcome == Outcome::population_limit ? Fate::yes : otherwise);
  }

  void measure(Measurements& measures) override {
    measures["over_limit"] = measured_share(over_limit_);
    measures["over_limit"].leads = over_limit_.yes > 0;
  }

  void report(Findings& findings) override {
    Json& json = findings.json["replicates"];
    json["planned"] = scenario_.parameters.integer("replicates");
    json["finished"] = finished_;
    for (std::size_t i = 0; i < static_cast<std::size_t>(Outcome::not_run); ++i) {
      json[std::string(outcome_names[i])] = counts_[i];
    }
    json["lost"] = cut_short_;
    json["first_error"] = first_error_.empty() ? Json() : Json(first_error_);

    const Schedule& schedule = scenario_.schedule;
    const bool has_window = schedule.first_summarised() < schedule.size();
    Json& window = findings.json["window"];
    window["from"] = has_window ? schedule.time(schedule.first_summarised()) : not_estimated;
    window["to"] = schedule.time(schedule.size() - 1);

    if (cut_short_ > 0) {
      findings.caveat = endings_sentence();
      findings.sentences.push_back(findings.caveat);
    }
    note_count(findings.notes);
    if (!has_window) {
      findings.notes.emplace_back(
          "The burn-in lasts past the end of the run, which leaves no times to average over; "
          "shorten it with `bracon summary --burn-in`.");
    }
  }

 private:
  std::uint64_t count_of(Outcome outcome) const {
    return counts_[static_cast<std::size_t>(outcome)];
  }

  void note_count(std::vector<std::string>& notes) const {
    if (finished_ == 0) {
      notes.emplace_back("No replicate has finished yet.");
    } else if (scenario_.is(scenario_value::deterministic) || finished_ >= calibrated_replicates) {
      return;
    } else if (finished_ == 1) {
      notes.emplace_back(
          "With one replicate there are no tests, and no intervals for means: they come from the "
          "spread between replicates.");
    } else {
      notes.push_back(
          fmt::format("With only {} replicates the intervals and tests are not calibrated, and may "
                      "mislead; run at least {}.",
                      finished_, calibrated_replicates));
    }
  }

  std::string endings_sentence() const {
    const Endings endings{count_of(Outcome::population_limit), count_of(Outcome::diverged),
                          count_of(Outcome::failed)};
    const std::uint64_t others = finished_ - cut_short_;
    std::string means = "None reached the end to give means.";
    if (others > 0) {
      means = fmt::format("The means rest on the other {}, and so may be biased{}.", others,
                          others < calibrated_replicates && finished_ >= calibrated_replicates
                              ? "; that is too few for calibrated intervals"
                              : "");
    }
    return fmt::format("Of {}, {}{}. {}", counted(finished_, "replicate"), endings.words(),
                       first_error_.empty() ? "" : " (" + first_error_ + ")", means);
  }

  const Scenario& scenario_;
  std::array<std::uint64_t, outcome_names.size()> counts_{};
  std::uint64_t finished_ = 0;
  std::uint64_t cut_short_ = 0;
  Share over_limit_;
  std::string first_error_;
};

}  // namespace

std::string Endings::words() const {
  std::string text;
  for (const auto& [count, what] : {std::pair{over_limit, "went over the population limit"},
                                    {diverged, "diverged"},
                                    {failed, "failed"}}) {
    if (count > 0) text += fmt::format("{}{} {}", text.empty() ? "" : " and ", count, what);
  }
  return text;
}

std::unique_ptr<Section> outcome_section(const Scenario& scenario) {
  return std::make_unique<OutcomeSection>(scenario);
}

}  // namespace bracon::study
