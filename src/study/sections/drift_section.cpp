// Is the window after the burn-in still a transient? docs/stability.md gives the method.
#include <fmt/core.h>
#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <optional>

#include "bracon/stats/cv2.hpp"
#include "bracon/stats/drift.hpp"
#include "study/sections/community.hpp"
#include "study/sections/section.hpp"

namespace bracon::study {
namespace {

// Where no burn-in within the run will do, the suggested run is this many times as long.
constexpr std::size_t longer_run = 4;

// A population that has come back from 0 before is not taken for extinct when it ends there.
bool died_for_good(const std::vector<double>& sizes) {
  const auto present = [](double size) { return size > 0; };
  const auto gone = std::find(std::find_if(sizes.begin(), sizes.end(), present), sizes.end(), 0.0);
  return gone != sizes.end() && std::none_of(gone, sizes.end(), present);
}

// A 0 between positive sizes counts as half the least of them.
std::vector<double> log_sizes(std::span<const double> sizes) {
  double least = std::numeric_limits<double>::max();
  for (const double size : sizes) least = size > 0 ? std::min(least, size) : least;
  std::vector<double> logs;
  logs.reserve(sizes.size());
  for (const double size : sizes) logs.push_back(std::log(size > 0 ? size : least / 2));
  return logs;
}

// Each generation's log(1 + CV^2), drawn towards 0 where there are few counts.
std::vector<double> log_crowding(const Rows& counts, std::size_t first) {
  std::vector<double> logs;
  for (std::size_t t = first; t < counts.size(); ++t) {
    const SampleMoments sample(counts[t]);
    const double expected = sample.sum * sample.mean;
    const double pairs = sample.variance * (sample.size - 1) + expected - sample.sum;
    logs.push_back(std::log((pairs + 1) / (expected + 1)));
  }
  return logs;
}

std::optional<std::size_t> counts_by_generation(const Scenario& scenario) {
  const RecordRole* role = find_role(scenario.roles, Role::counts_per_individual);
  if (role == nullptr) return {};
  const std::size_t index = index_of(scenario.description.distributions, role->record);
  if (!scenario.description.distributions[index].at_every_time) return {};
  return index;
}

std::string amount_phrase(double factor) {
  const double fold = std::max(factor, 1 / factor);
  if (fold >= 1.95) return fmt::format("{:.{}f}-fold", fold, fold < 10 ? 1 : 0);
  return fmt::format("by {:.2g}%", 100 * std::abs(factor - 1));
}

class DriftSection final : public Section {
 public:
  explicit DriftSection(const Scenario& scenario)
      : scenario_(scenario),
        first_(scenario.schedule.first_summarised()),
        counts_(counts_by_generation(scenario)),
        community_(scenario) {}

  void add(const Record& record) override {
    if (record.outcome == Outcome::failed) return;
    const std::vector<std::size_t>& members = community_.members();
    if (community_.admit(record)) {
      test_ = DriftTest(scenario_.schedule.size() - first_, members.size() + (counts_ ? 1 : 0),
                        members.size());
      entered_ = extinct_ = unbounded_ = 0;
    }
    const std::vector<std::span<const double>> sizes = community_.sizes(record);
    const auto occurs = [](std::span<const double> each) {
      return std::any_of(each.begin(), each.end(), [](double size) { return size > 0; });
    };
    if (members.empty() || !std::all_of(sizes.begin(), sizes.end(), occurs)) return;

    ++entered_;
    if (std::any_of(members.begin(), members.end(),
                    [&](std::size_t series) { return died_for_good(record.series[series]); })) {
      ++extinct_;
    } else if (!reached_end(record)) {
      ++unbounded_;
    } else {
      std::vector<std::vector<double>> series(sizes.size());
      std::transform(sizes.begin(), sizes.end(), series.begin(), log_sizes);
      if (counts_) series.push_back(log_crowding(record.distributions[*counts_], first_));
      test_.add(series);
    }
  }

  void report(Findings& findings) override {
    const bool has_logs = !community_.has_negatives();
    const Drift drift = has_logs ? test_.result() : Drift();
    const bool most_end = has_logs && 2 * (extinct_ + unbounded_) > entered_;
    const bool drifting = most_end || !drift.changes.empty();
    const bool tested = most_end || !std::isnan(drift.p);

    Json& json = findings.json["stability"];
    json["drifting"] = tested ? Json(drifting) : Json();
    json["drift"] = fields(drift, drifting && !most_end);
    if (drifting) {
      mark_spoiled(findings.measures);
      findings.sentences.push_back(most_end ? ending_sentence() : drift_sentence(drift));
    } else if (!tested && has_logs && entered_ > 0) {
      findings.notes.push_back(
          fmt::format("Drift was not tested: that takes two replicates that last through a window "
                      "of at least {} generations.",
                      DriftTest::least_times));
    }
  }

 private:
  void mark_spoiled(Measurements& measures) const {
    for (auto& [id, measured] : measures) measured.drifting = !measured.share;
    for (const Quantity& total : scenario_.description.totals) {
      measures["mean_" + total.name].drifting = false;
    }
  }

  std::size_t last_generation() const { return scenario_.schedule.size() - 1; }
  std::size_t suggested_burn_in(const Drift& drift) const {
    return drift.settled_after ? first_ + *drift.settled_after : longer_run * last_generation() / 2;
  }
  bool is_aggregation(const DriftChange& change) const {
    return change.series == community_.members().size();
  }

  Json fields(const Drift& drift, bool has_cure) const {
    Json json;
    json["p"] = drift.p;
    json["replicates"] = drift.replicates;
    json["extinct"] = extinct_;
    json["over_the_limit"] = unbounded_;
    json["suggested_burn_in"] = has_cure ? Json(suggested_burn_in(drift)) : Json();
    json["suggested_generations"] =
        has_cure && !drift.settled_after ? Json(longer_run * last_generation()) : Json();
    json["changes"] = Json::array();
    for (const DriftChange& change : drift.changes) {
      Json entry;
      entry["series"] = is_aggregation(change) ? "1 + cv2" : community_.name(change.series);
      entry["of"] = change.of == DriftChange::Of::level ? "level" : "swings";
      const Estimate& logs = change.difference;
      put(entry, "factor", {std::exp(logs.value), std::exp(logs.low), std::exp(logs.high)});
      entry["p"] = change.p;
      json["changes"].push_back(std::move(entry));
    }
    return json;
  }

  std::string spoiled() const {
    return counts_ ? "The means, k and stability" : "The means and stability";
  }

  std::string change_phrase(const DriftChange& change) const {
    const double factor = std::exp(change.difference.value);
    const std::string amount = amount_phrase(factor);
    if (change.of == DriftChange::Of::swings) {
      return fmt::format("the swings of {} {} {} between its halves",
                         community_.name(change.series), factor > 1 ? "grow" : "shrink", amount);
    }
    return fmt::format(
        "{} {} {}",
        is_aggregation(change) ? "1 + CV^2" : "the level of " + community_.name(change.series),
        factor > 1 ? "rises" : "falls", amount);
  }

  std::string drift_sentence(const Drift& drift) const {
    const DriftChange& change = drift.changes.front();
    const std::string cure =
        drift.settled_after
            ? fmt::format("try `bracon summary --burn-in {}`", suggested_burn_in(drift))
            : fmt::format(
                  "no burn-in was seen to end it, so try generations = {} with "
                  "record.burn_in = {}",
                  longer_run * last_generation(), suggested_burn_in(drift));
    return fmt::format(
        "Still drifting {}: {} ({}). {} describe a transient; "
        "{}.",
        window_text(scenario_), change_phrase(change), p_phrase(change.p), spoiled(), cure);
  }

  std::string ending_sentence() const {
    std::string fates = extinct_ > 0 ? fmt::format("{} had an extinction", extinct_) : "";
    if (unbounded_ > 0) {
      fates += fmt::format("{}{} went over the limit", fates.empty() ? "" : " and ", unbounded_);
    }
    return fmt::format(
        "Still drifting {}: of {} that began it, {}. {} describe a transient that no burn-in ends, "
        "and their intervals are rough.",
        window_text(scenario_), counted(entered_, "replicate"), fates, spoiled());
  }

  const Scenario& scenario_;
  std::size_t first_;
  std::optional<std::size_t> counts_;
  Community community_;
  DriftTest test_{0, 0, 0};
  /// Replicates that had every member after the burn-in, and those of them that did not last.
  std::uint64_t entered_ = 0;
  std::uint64_t extinct_ = 0;
  std::uint64_t unbounded_ = 0;
};

}  // namespace

bool is_drifting(const Findings& findings) {
  const Json& json = findings.json;
  return json.contains("stability") && json.at("stability").at("drifting") == true;
}

std::unique_ptr<Section> drift_section(const Scenario& scenario) {
  return std::make_unique<DriftSection>(scenario);
}

}  // namespace bracon::study
