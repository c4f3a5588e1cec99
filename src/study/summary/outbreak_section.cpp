// Major outbreaks and superspreading. docs/outbreaks.md gives the rules and the fields.
#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "study/summary/epidemic.hpp"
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
        reader_(scenario),
        major_share_(scenario.value(scenario_value::major_share, 0.1)),
        fronts_(series_with_role(scenario, Role::front)),
        all_cases_(scenario, Role::secondary_cases),
        first_cases_(scenario, Role::first_secondary_cases) {}

  void add(const Record& record) override {
    if (!reached_end(record)) return;
    const Outbreak outbreak = reader_.read(record);
    if (std::isnan(outbreak.setting.susceptible + outbreak.setting.first_cases)) {
      start_unknown_ = true;
      return;
    }
    note_start(outbreak.setting);
    all_cases_.add(record);
    first_cases_.add(record);
    if (lists_final_sizes()) ++final_sizes_[outbreak.final_size];
    unfinished_ += outbreak.unfinished;
    if (outbreak.final_size < threshold(outbreak.setting)) {
      undecided_ += outbreak.unfinished;
      return;
    }
    final_size_.add(outbreak.final_size);
    if (!std::isnan(outbreak.peak)) peak_.add(outbreak.peak);
    if (!std::isnan(outbreak.peak_time)) peak_time_.add(outbreak.peak_time);
    if (!std::isnan(outbreak.duration)) duration_.add(outbreak.duration);
    const double limit = scenario_.value(scenario_value::front_limit, 0);
    if (limit > 0 && !fronts_.empty()) {
      const double speed = front_slope(record.series[fronts_[0]], scenario_.schedule, limit);
      if (!std::isnan(speed)) front_speed_.add(speed);
    }
  }

  void report(Findings& findings) override {
    if (start_unknown_) {
      findings.notes.emplace_back(
          "Outbreaks cannot be described: the model declares neither its susceptible and "
          "infectious series nor the values \"susceptible\" and \"first_cases\".");
    }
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
    if (start_varies_) {
      findings.notes.emplace_back(
          "The replicates start differently: each is judged by its own first cases and "
          "susceptibles, and the rule and the well-mixed figures are those of the mean start.");
    }
    if (find_role(scenario_.roles, Role::final_size) == nullptr && predicted_p_major() > 0) {
      findings.notes.emplace_back(
          "The well-mixed probability of a major outbreak assumes an exponential infectious "
          "period; a less variable one raises it.");
    }
    const bool continuous = scenario_.description.clock.kind == Clock::Kind::continuous;
    if (continuous && major() > 0 && reader_.reads_times_off_series()) {
      findings.notes.emplace_back(
          "Where the model has no total for them, the peak, its time and the duration are read "
          "at the recorded times: the peak may be too low, and the duration up to one "
          "record.interval too long.");
    }
  }

 private:
  std::uint64_t major() const { return final_size_.count(); }

  /// The least final size that is major. The slack keeps 0.1 of 2470 from rounding up to 248.
  double threshold(const OutbreakSetting& setting) const {
    return setting.first_cases +
           std::max(1.0, std::ceil(major_share_ * setting.susceptible - 1e-6));
  }

  /// Keeps the mean start, which is exact while all are the same.
  void note_start(const OutbreakSetting& start) {
    if (++replicates_ == 1) {
      setting_ = start;
      first_cases_.pool(
          replicates_per_sample(start.first_cases, scenario_.parameters.real("replicates")));
    }
    for (const auto member : {&OutbreakSetting::population, &OutbreakSetting::susceptible,
                              &OutbreakSetting::first_cases}) {
      start_varies_ |= start.*member != setting_.*member;
      setting_.*member += (start.*member - setting_.*member) / static_cast<double>(replicates_);
    }
    setting_.reinfection |= start.reinfection;
  }

  /// Figures read them from the result, where that has them.
  bool lists_final_sizes() const {
    return scenario_.curves && find_role(scenario_.roles, Role::final_size) == nullptr;
  }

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
    const bool misleads = chance > 0 ? size < threshold(setting_) : size >= threshold(setting_);
    return misleads ? not_estimated : chance;
  }

  /// The mean of those that have ended would be too short while others have not.
  Estimate duration() const {
    return duration_.count() == major() ? non_negative_mean(duration_) : Estimate{};
  }

  std::string rule() const {
    return fmt::format(
        "major means a final size of {} or more: the first cases and {:g}% of the {} susceptible",
        figure(threshold(setting_)), 100 * major_share_, figure(setting_.susceptible));
  }

  std::string finding() const {
    std::string sentence = fmt::format("The probability of a major outbreak is {}{}",
                                       undecided_ > 0 ? "at least " : "", percent(p_major()));
    if (major() == 0) return sentence + '.';
    sentence += fmt::format("; its final size is {}{} in a population of {}",
                            unfinished_ > undecided_ ? "at least " : "",
                            figure(non_negative_mean(final_size_)), figure(setting_.population));
    if (setting_.reinfection) return sentence + ", reinfections included.";
    if (std::isnan(setting_.r0)) return sentence + '.';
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
    json["population"] = static_cast<std::uint64_t>(std::round(setting_.population));
    json["threshold"] = static_cast<std::uint64_t>(std::ceil(threshold(setting_)));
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
    for (const auto& [size, replicates] : final_sizes_) {
      json["final_sizes"]["size"].push_back(size);
      json["final_sizes"]["replicates"].push_back(replicates);
    }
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
    std::string theory = fmt::format("; R0 is {} if well mixed",
                                     std::isinf(setting_.r0) ? "infinite" : figure(setting_.r0));
    if (std::isnan(setting_.r0)) {
      theory.clear();
      for (std::vector<std::string>& row : rows) row.pop_back();
    }
    return fmt::format("\n  Outbreaks ({} of {} major{})\n{}    Rule: {}.\n", major(), replicates_,
                       theory, aligned(rows), rule());
  }

  const Scenario& scenario_;
  OutbreakReader reader_;
  double major_share_;
  std::vector<std::size_t> fronts_;
  OutbreakSetting setting_;
  bool start_unknown_ = false;
  bool start_varies_ = false;
  std::map<double, std::uint64_t> final_sizes_;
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
