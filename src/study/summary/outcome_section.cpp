// How the replicates ended, and so what the other sections rest on.
#include <fmt/core.h>
#include <array>
#include <nlohmann/json.hpp>

#include "bracon/core/text.hpp"
#include "study/summary/section.hpp"

namespace bracon::study {
namespace {

class OutcomeSection final : public Section {
 public:
  explicit OutcomeSection(const Scenario& scenario) : scenario_(scenario) {}

  void add(const Record& record) override {
    ++counts_[static_cast<std::size_t>(record.outcome)];
    ++finished_;
    if (!reached_end(record)) ++lost_;
    if (record.outcome == Outcome::failed && first_error_.empty()) {
      first_error_ = fmt::format("replicate {}: {}", record.replicate, printable(record.error));
    }
  }

  void report(Findings& findings) override {
    Json& json = findings.json["replicates"];
    json["planned"] = scenario_.parameters.integer("replicates");
    json["finished"] = finished_;
    for (std::size_t i = 0; i < static_cast<std::size_t>(Outcome::not_run); ++i) {
      json[std::string(outcome_names[i])] = counts_[i];
    }
    json["lost"] = lost_;
    json["first_error"] = first_error_.empty() ? Json() : Json(first_error_);

    const Schedule& schedule = scenario_.schedule;
    const bool has_window = schedule.first_summarised() < schedule.size();
    Json& window = findings.json["window"];
    window["from"] = has_window ? schedule.time(schedule.first_summarised()) : not_estimated;
    window["to"] = schedule.time(schedule.size() - 1);

    findings.headlines.emplace_back(
        "replicates",
        lost_ > 0 ? fmt::format("{} ({} lost)", finished_, lost_) : std::to_string(finished_));
    if (lost_ > 0) findings.sentences.push_back(loss_sentence());
    if (finished_ == 0) findings.notes.emplace_back("No replicate has finished yet.");
    if (finished_ == 1 && !scenario_.is(scenario_value::deterministic)) {
      findings.notes.emplace_back(
          "With one replicate there are no tests, and no intervals for means: they come from the "
          "spread between replicates.");
    }
    if (!has_window) {
      findings.notes.emplace_back(
          "The burn-in lasts past the end of the run, which leaves no times to average over; "
          "shorten it with `bracon summary --burn-in`.");
    }
  }

 private:
  std::string loss_sentence() const {
    std::string causes;
    const auto name = [&](Outcome outcome, const std::string& words) {
      if (const std::uint64_t count = counts_[static_cast<std::size_t>(outcome)]; count > 0) {
        causes += fmt::format("{}{} {}", causes.empty() ? "" : ", ", count, words);
      }
    };
    name(Outcome::population_limit, "passed the population limit");
    name(Outcome::diverged, "diverged");
    name(Outcome::failed, fmt::format("failed ({})", first_error_));
    return fmt::format("{} of {} {} lost before the end: {}. {}", lost_,
                       counted(finished_, "replicate"), lost_ == 1 ? "was" : "were", causes,
                       lost_ == finished_ ? "None is left to give means."
                                          : "The means leave the lost out, and so may be biased.");
  }

  const Scenario& scenario_;
  std::array<std::uint64_t, outcome_names.size()> counts_{};
  std::uint64_t finished_ = 0;
  std::uint64_t lost_ = 0;
  std::string first_error_;
};

}  // namespace

std::unique_ptr<Section> outcome_section(const Scenario& scenario) {
  return std::make_unique<OutcomeSection>(scenario);
}

}  // namespace bracon::study
