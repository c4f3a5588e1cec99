// Major outbreaks and superspreading. docs/outbreaks.md gives the rules and the fields.
#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "bracon/model/outbreak_theory.hpp"
#include "study/summary/offspring_counts.hpp"
#include "study/summary/section.hpp"
#include "study/summary/well_mixed.hpp"

namespace bracon::study {
namespace {

/// The least-squares slope of a front against time, from a quarter of its limit to the limit or to
/// its last advance. NaN with fewer than three such records.
double front_slope(const std::vector<double>& front, const Schedule& schedule, double limit) {
  const auto position = [&](double distance) {
    return static_cast<std::size_t>(std::lower_bound(front.begin(), front.end(), distance) -
                                    front.begin());
  };
  const std::size_t begin = position(limit / 4);
  const std::size_t end = std::min(position(limit), position(front.back()) + 1);
  if (end < begin + 3) return not_estimated;
  const double middle = (schedule.time(begin) + schedule.time(end - 1)) / 2;
  double products = 0;
  double squares = 0;
  for (std::size_t i = begin; i < end; ++i) {
    const double time = schedule.time(i) - middle;
    products += time * front[i];
    squares += time * time;
  }
  return products / squares;
}

/// A few first cases say little of k, but those of all replicates have the same law and can be
/// pooled: into samples of 200, or fewer to leave 32 samples for the intervals, but at least 8.
std::uint64_t replicates_per_sample(double first_cases, double replicates) {
  const double each = std::max(first_cases, 1.0);
  return static_cast<std::uint64_t>(std::ceil(std::clamp(replicates / 32, 8 / each, 200 / each)));
}

class OutbreakSection final : public Section {
 public:
  explicit OutbreakSection(const Scenario& scenario)
      : scenario_(scenario),
        theory_(*scenario.description.outbreak),
        setting_(theory_.setting(scenario.parameters)),
        // The slack keeps 0.1 of 2470 from rounding up to 248.
        threshold_(setting_.first_cases +
                   std::max(1.0, std::ceil(setting_.major_share * setting_.susceptible - 1e-6))),
        all_cases_(scenario.description, theory_.secondary_cases, 1),
        first_cases_(
            scenario.description, theory_.first_cases,
            replicates_per_sample(setting_.first_cases, scenario.parameters.real("replicates"))) {}

  void add(const Record& record) override {
    if (!reached_end(record)) return;
    const auto total = [&](const std::string& name) {
      return record.totals[index_of(scenario_.description.totals, name)];
    };
    ++replicates_;
    all_cases_.add(record);
    first_cases_.add(record);
    const double duration = total(theory_.duration);
    const bool unfinished = std::isnan(duration) && record.outcome != Outcome::settled;
    unfinished_ += unfinished;
    if (total(theory_.final_size) < threshold_) {
      undecided_ += unfinished;
      return;
    }
    final_size_.add(total(theory_.final_size));
    peak_.add(total(theory_.peak));
    peak_time_.add(total(theory_.peak_time));
    if (!std::isnan(duration)) duration_.add(duration);
    if (setting_.front_limit > 0 && !theory_.front.empty()) {
      const auto& front = record.series[index_of(scenario_.description.series, theory_.front)];
      const double speed = front_slope(front, scenario_.schedule, setting_.front_limit);
      if (!std::isnan(speed)) front_speed_.add(speed);
    }
  }

  void report(Findings& findings) override {
    if (replicates_ == 0) return;
    Json json = figures();
    findings.text += paragraph();
    json["secondary_cases"] = all_cases_.report("Secondary cases of all infections", findings.text);
    json["first_cases"] = first_cases_.report("Secondary cases of the first cases", findings.text);
    findings.json["outbreak"] = std::move(json);
    findings.sentences.push_back(finding());
    findings.headlines.emplace_back("major outbreaks", percent(p_major()));
    findings.headlines.emplace_back("their final size", figure(non_negative_mean(final_size_)));
    if (unfinished_ > 0) findings.notes.push_back(censoring_note());
  }

 private:
  std::uint64_t major() const { return final_size_.count(); }

  /// The interval allows for the undecided to go either way.
  Estimate p_major() const {
    Estimate share = estimate_proportion(major(), replicates_);
    share.high = estimate_proportion(major() + undecided_, replicates_).high;
    return share;
  }

  /// The branching process says whether cases take off. That is no guide where the rule would call
  /// its outbreaks minor, or where many first cases pass the threshold without taking off.
  double predicted_p_major() const {
    const double chance = well_mixed_p_major(setting_);
    const double size = well_mixed_final_size(setting_);
    const bool misleads = chance > 0 ? size < threshold_ : size >= threshold_;
    return misleads ? not_estimated : chance;
  }

  /// The mean of those that have ended would be too short while others have not.
  Estimate duration() const {
    return duration_.count() == major() ? non_negative_mean(duration_) : Estimate{};
  }

  std::string rule() const {
    return fmt::format(
        "major means a final size of {} or more: the first cases and {:g}% of the {} susceptible",
        figure(threshold_), 100 * setting_.major_share, figure(setting_.susceptible));
  }

  std::string finding() const {
    std::string sentence = fmt::format("The probability of a major outbreak is {}{}",
                                       undecided_ > 0 ? "at least " : "", percent(p_major()));
    if (major() == 0) return sentence + '.';
    sentence += fmt::format("; its final size is {}{} in a population of {}",
                            unfinished_ > undecided_ ? "at least " : "",
                            figure(non_negative_mean(final_size_)), figure(setting_.population));
    if (setting_.reinfection) return sentence + ", reinfections included.";
    return sentence +
           fmt::format(", against {} if well mixed.", figure(well_mixed_final_size(setting_)));
  }

  std::string censoring_note() const {
    return fmt::format(
        "In {} the outbreak was still under way at the end ({} not yet major), so final sizes and "
        "peaks are lower bounds, and the finished infections lean to the short ones.{}",
        counted(unfinished_, "replicate"), undecided_,
        setting_.reinfection ? "" : " Raise the duration.");
  }

  Json figures() const {
    Json json = Json::object();
    json["finding"] = finding();
    json["rule"] = rule();
    json["r0"] = std::isfinite(setting_.r0) ? setting_.r0 : not_estimated;
    json["population"] = static_cast<std::uint64_t>(setting_.population);
    json["threshold"] = static_cast<std::uint64_t>(threshold_);
    json["replicates"] = replicates_;
    json["major"] = major();
    json["undecided"] = undecided_;
    json["unfinished"] = unfinished_;
    put(json, "p_major", p_major());
    put(json, "final_size", non_negative_mean(final_size_));
    put(json, "peak", non_negative_mean(peak_));
    put(json, "peak_time", non_negative_mean(peak_time_));
    put(json, "duration", duration());
    put(json, "front_speed", non_negative_mean(front_speed_));
    json["well_mixed"]["p_major"] = predicted_p_major();
    json["well_mixed"]["final_size"] = well_mixed_final_size(setting_);
    return json;
  }

  std::string paragraph() const {
    std::vector<std::vector<std::string>> rows{
        {"", "simulated", "well mixed"},
        {"probability of a major outbreak", percent(p_major()),
         percent({.value = predicted_p_major()})}};
    if (major() > 0) {
      rows.push_back({"its final size", figure(non_negative_mean(final_size_)),
                      figure(well_mixed_final_size(setting_))});
      rows.push_back({"its peak", figure(non_negative_mean(peak_)), ""});
      rows.push_back({"its peak time", figure(non_negative_mean(peak_time_)), ""});
      rows.push_back({"its duration", figure(duration()), ""});
    }
    if (front_speed_.count() > 0) {
      rows.push_back({"its front's speed", figure(non_negative_mean(front_speed_)), ""});
    }
    return fmt::format("\n  Outbreaks ({} of {} major; R0 is {} if well mixed)\n{}    Rule: {}.\n",
                       major(), replicates_,
                       std::isfinite(setting_.r0) ? figure(setting_.r0) : "infinite", aligned(rows),
                       rule());
  }

  const Scenario& scenario_;
  const OutbreakTheory& theory_;
  OutbreakTheory::Setting setting_;
  double threshold_;
  OffspringCounts all_cases_;
  OffspringCounts first_cases_;
  std::uint64_t replicates_ = 0;
  std::uint64_t unfinished_ = 0;
  std::uint64_t undecided_ = 0;
  // Of major outbreaks.
  RunningMean final_size_;
  RunningMean peak_;
  RunningMean peak_time_;
  RunningMean duration_;
  RunningMean front_speed_;
};

}  // namespace

std::unique_ptr<Section> outbreak_section(const Scenario& scenario) {
  return std::make_unique<OutbreakSection>(scenario);
}

}  // namespace bracon::study
