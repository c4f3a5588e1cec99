#include "ensemble/precision.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "bracon/core/text.hpp"
#include "bracon/model/schedule.hpp"
#include "bracon/model/search_theory.hpp"
#include "bracon/stats/cv2.hpp"
#include "bracon/stats/estimate.hpp"
#include "ensemble/messages.hpp"
#include "ensemble/saved_work.hpp"

namespace bracon::ensemble {
namespace {

template <class Declared>
std::size_t index_by_name(const std::vector<Declared>& declared, const std::string& name) {
  return std::find_if(declared.begin(), declared.end(),
                      [&](const Declared& one) { return one.name == name; }) -
         declared.begin();
}

/// The statistic that [precision] names, over the replicates of one scenario, with the interval
/// that `bracon summary` gives it.
class WatchedStatistic {
 public:
  WatchedStatistic(const Description& description, const std::string& name, std::size_t first_time)
      : description_(description), first_time_(first_time) {
    if (index_ = index_by_name(description.series, name); index_ < description.series.size()) {
      kind_ = Kind::series;
    } else if (index_ = index_by_name(description.totals, name);
               index_ < description.totals.size()) {
      kind_ = Kind::total;
    } else if (name == "cv2" && description.search) {
      kind_ = Kind::cv2;
      index_ = index_by_name(description.distributions, description.search->attacks);
    } else if (name != "persistence") {
      throw std::logic_error("no statistic is called " + name);
    }
  }

  void add(const Record& record) {
    const bool whole = record.outcome == Outcome::completed || record.outcome == Outcome::settled;
    switch (kind_) {
      case Kind::series:
        if (whole) add_mean(record.series[index_]);
        break;
      case Kind::total:
        if (whole && !std::isnan(record.totals[index_])) mean_.add(record.totals[index_]);
        break;
      case Kind::cv2:
        for (std::size_t time = first_time_; time < record.times; ++time) {
          cv2_.add(record.distributions[index_][time]);
        }
        cv2_.end_replicate();
        break;
      case Kind::persistence:
        ++trials_;
        if (persists(record)) ++(whole ? successes_ : unknown_);
        break;
    }
  }

  Estimate estimate() const {
    if (kind_ != Kind::persistence) return kind_ == Kind::cv2 ? cv2_.estimate() : mean_.estimate();
    // A replicate that was lost while alive might have gone either way.
    Estimate share = estimate_proportion(successes_, trials_);
    share.high = estimate_proportion(successes_ + unknown_, trials_).high;
    return share;
  }

 private:
  enum class Kind { series, total, cv2, persistence };

  void add_mean(std::span<const double> series) {
    if (first_time_ >= series.size()) return;
    series = series.subspan(first_time_);
    mean_.add(std::accumulate(series.begin(), series.end(), 0.0) /
              static_cast<double>(series.size()));
  }

  bool persists(const Record& record) const {
    for (std::size_t i = 0; i < record.series.size(); ++i) {
      const bool population = description_.series[i].kind == Quantity::Kind::population;
      if (population && record.times > 0 && record.series[i].back() == 0) return false;
    }
    return true;
  }

  const Description& description_;
  std::size_t first_time_;
  Kind kind_ = Kind::persistence;
  std::size_t index_ = 0;
  RunningMean mean_;
  RunningCv2 cv2_;
  std::uint64_t successes_ = 0;
  std::uint64_t unknown_ = 0;
  std::uint64_t trials_ = 0;
};

/// The half-width as a multiple of the one asked for; NaN if there is no interval.
double excess_width(const Estimate& estimate, const Precision& precision) {
  if (estimate.half_width() == 0) return 0;
  return estimate.half_width() /
         (precision.half_width * (precision.relative ? std::abs(estimate.value) : 1));
}

struct ScenarioGoal {
  std::uint64_t replicates;
  std::uint64_t seen = 0;  ///< finished, without a gap
  bool precise = false;
  bool decided = false;
};

std::uint64_t boundary_from(std::uint64_t count, const Precision& precision) {
  if (count <= precision.least) return precision.least;
  return count + (precision.batch - (count - precision.least) % precision.batch) % precision.batch;
}

ScenarioGoal scenario_goal(const Experiment& experiment, std::uint64_t scenario,
                           const RecordSource& source) {
  const Precision& precision = *experiment.precision();
  const Description& description = experiment.model().description;
  const std::uint64_t most = experiment.replicates(scenario);
  WatchedStatistic statistic(
      description, precision.statistic,
      Schedule(description.clock, experiment.scenario(scenario)).first_summarised());
  ScenarioGoal goal{std::min(precision.least, most)};
  std::uint64_t& seen = goal.seen;
  double foreseen = 0;
  source(scenario, [&](const Record& record) {
    if (goal.decided || record.replicate != seen) return;
    statistic.add(record);
    if (++seen < goal.replicates) return;
    const double excess = excess_width(statistic.estimate(), precision);
    goal.precise = excess <= 1;
    goal.decided = goal.precise || seen == most;
    if (goal.decided) return;
    goal.replicates = std::min(seen + precision.batch, most);
    // The width falls with the root of the count. Aiming short of that wastes little work, and
    // still takes few rounds.
    foreseen = static_cast<double>(seen) * (excess < 2 ? 0.8 * excess * excess : 3);
  });
  if (!goal.decided) {
    goal.replicates = std::clamp(boundary_from(static_cast<std::uint64_t>(foreseen), precision),
                                 goal.replicates, most);
  }
  return goal;
}

}  // namespace

Goal find_goal(const Experiment& experiment, const RecordSource& source, const TaskSet& scope,
               std::uint64_t width) {
  if (!experiment.precision()) return {scope};
  const std::uint64_t stride = experiment.replicates();
  std::vector<std::pair<std::uint64_t, ScenarioGoal>> goals;
  std::uint64_t undecided = 0;
  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    if (!scope.contains(scenario * stride)) continue;
    goals.emplace_back(scenario, scenario_goal(experiment, scenario, source));
    if (!goals.back().second.decided) ++undecided;
  }
  // Cores that would otherwise wait may as well compute ahead.
  const std::uint64_t ahead = (width - 1) / std::max<std::uint64_t>(undecided, 1);
  Goal all;
  for (const auto& [scenario, goal] : goals) {
    std::uint64_t replicates = goal.replicates;
    if (!goal.decided) {
      replicates = std::clamp(goal.seen + ahead + 1, replicates, experiment.replicates(scenario));
    }
    all.tasks.add({scenario * stride, scenario * stride + replicates});
    if (goal.decided && !goal.precise) ++all.imprecise;
  }
  return all;
}

Goal find_goal(SavedWork& saved, const TaskSet& scope, std::uint64_t width) {
  const RecordSource source = [&](std::uint64_t scenario, const auto& visit) {
    saved.for_each_record(scenario, visit);
  };
  return find_goal(saved.experiment(), source, scope, width);
}

Goal find_goal(SavedWork& saved) { return find_goal(saved, all_tasks(saved.experiment()), 1); }

void warn_of_imprecision(const Goal& goal) {
  if (goal.imprecise == 0) return;
  say("warning: " + counted(goal.imprecise, "scenario") +
      " ran out of replicates before reaching the precision; raise replicates to go on");
}

}  // namespace bracon::ensemble
