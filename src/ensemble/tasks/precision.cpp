#include "ensemble/tasks/precision.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
#include "study/sections.hpp"

namespace bracon::ensemble {
namespace {

/// The half-width as a multiple of the one asked for; NaN if there is no interval.
double excess_width(study::ScenarioSummary& summary, const Measure& measure,
                    const Precision& precision) {
  study::Measurements all;
  summary.measure(all);
  const study::Measured& measured = all[measure.id];
  if (measured.half_width == 0) return 0;
  const double size = measured.share ? measured.share->least() : measured.estimate.value;
  return measured.half_width / (precision.half_width * (precision.relative ? std::abs(size) : 1));
}

Measure watched_measure(const Experiment& experiment) {
  const Measures measures = watchable_measures(experiment.model().description);
  const std::string& name = experiment.precision()->statistic;
  if (const Measure* measure = find_measure(measures, name)) return *measure;
  throw std::logic_error("no measure is called " + name);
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
                           const Measure& measure, const RecordSource& source) {
  const Precision& precision = *experiment.precision();
  const std::uint64_t most = experiment.replicates(scenario);
  study::ScenarioSummary summary(experiment, scenario, {.only = measure.source});
  ScenarioGoal goal{std::min(precision.least, most)};
  std::uint64_t& seen = goal.seen;
  double foreseen = 0;
  source(scenario, [&](const Record& record) {
    if (goal.decided || record.replicate != seen) return;
    summary.add(record);
    if (++seen < goal.replicates) return;
    const double excess = excess_width(summary, measure, precision);
    goal.precise = excess <= 1;
    goal.decided = goal.precise || seen == most;
    if (goal.decided) return;
    // Each look at outbreaks divides all of them anew, so such looks grow rarer.
    const bool costly = measure.source == Measure::Source::outbreak;
    goal.replicates = std::min(boundary_from(seen + 1 + (costly ? seen / 32 : 0), precision), most);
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
  const Measure measure = watched_measure(experiment);
  const std::uint64_t stride = experiment.replicates();
  std::vector<std::pair<std::uint64_t, ScenarioGoal>> goals;
  std::uint64_t undecided = 0;
  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    if (!scope.contains(scenario * stride)) continue;
    goals.emplace_back(scenario, scenario_goal(experiment, scenario, measure, source));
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

void warn_of_imprecision(const Goal& goal) {
  if (goal.imprecise == 0) return;
  say("warning: " + counted(goal.imprecise, "scenario") +
      " ran out of replicates before reaching the precision; raise replicates to go on");
}

}  // namespace bracon::ensemble
