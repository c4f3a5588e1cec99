#include "experiment/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <numbers>

#include "bracon/model/replicate.hpp"

namespace bracon::planning {
namespace {

constexpr double bytes_per_value = 8;
constexpr double guessed_classes = 16;       // of a distribution
constexpr double values_per_individual = 3;  // in a snapshot: x, y and one more
constexpr double trial_seconds = 0.1;        // for each scenario that is tried

// Steps of the golden ratio cannot fall in with the period of an axis, as even steps would.
std::uint64_t sampled_scenario(std::uint64_t draw, std::uint64_t draws, std::uint64_t scenarios) {
  if (draws == scenarios) return draw;
  if (draw == 1) return scenarios - 1;
  const double share = std::fmod(static_cast<double>(draw) * std::numbers::phi, 1.0);
  return std::min(static_cast<std::uint64_t>(share * static_cast<double>(scenarios)),
                  scenarios - 1);
}

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

Cost cost_by_trial(const Model& model, const Parameters& parameters, const Schedule& schedule,
                   std::string& failure) {
  const double start = processor_seconds();
  Replicate replicate(model, parameters, 0, 0);
  double seconds = 0;
  while (!replicate.finished() && seconds < trial_seconds) {
    replicate.advance();
    seconds = processor_seconds() - start;
  }
  if (failure.empty()) failure = replicate.record().error;
  const auto done = static_cast<double>(std::max<std::uint64_t>(replicate.record().times, 1));
  const double scale = replicate.finished() ? 1 : static_cast<double>(schedule.size()) / done;
  const std::vector<Snapshot>& snapshots = replicate.record().snapshots;
  double individuals = 0;
  for (const Snapshot& snapshot : snapshots) {
    if (snapshot.time_index != snapshots.back().time_index || snapshot.columns.empty()) continue;
    individuals += static_cast<double>(snapshot.columns[0].values.size());
  }
  return {.seconds = seconds * scale, .individuals = individuals};
}

double record_bytes(const Description& description, const Schedule& schedule) {
  const auto times = static_cast<double>(schedule.size());
  double values = times * static_cast<double>(description.series.size()) +
                  static_cast<double>(description.totals.size());
  for (const Distribution& distribution : description.distributions) {
    values += guessed_classes * (distribution.at_every_time ? times : 1);
  }
  return values * bytes_per_value;
}

double snapshot_count(const Parameters& parameters, const Schedule& schedule) {
  const std::vector<double>& chosen = parameters.list("record.snapshot_replicates");
  const auto replicates = std::count_if(chosen.begin(), chosen.end(), [&](double replicate) {
    return replicate < parameters.real("replicates");
  });
  if (replicates == 0) return 0;
  const auto first = static_cast<std::uint64_t>(*std::min_element(chosen.begin(), chosen.end()));
  const std::size_t looked_at = std::min<std::size_t>(schedule.size(), 10'000);
  double times = 0;
  for (std::size_t i = 0; i < looked_at; ++i) times += schedule.wants_snapshot(first, i) ? 1 : 0;
  if (parameters.real("record.snapshot_every") > 0) {
    times *= static_cast<double>(schedule.size()) / static_cast<double>(looked_at);
  }
  return times * static_cast<double>(replicates);
}

}  // namespace

Estimate estimate_cost(const Experiment& experiment) {
  const Description& description = experiment.model().description;
  Estimate total{.from_trial = !description.cost};
  const std::uint64_t scenarios = experiment.scenario_count();
  const std::uint64_t draws = std::min<std::uint64_t>(scenarios, total.from_trial ? 8 : 1000);
  const double weight = static_cast<double>(scenarios) / static_cast<double>(draws);
  for (std::uint64_t draw = 0; draw < draws; ++draw) {
    const Parameters parameters = experiment.scenario(sampled_scenario(draw, draws, scenarios));
    const Schedule schedule(description.clock, parameters);
    const Cost cost = total.from_trial
                          ? cost_by_trial(experiment.model(), parameters, schedule, total.failure)
                          : description.cost(parameters);
    const double replicates = parameters.real("replicates");
    const double record = record_bytes(description, schedule);
    const double snapshots = snapshot_count(parameters, schedule) * cost.individuals *
                             values_per_individual * bytes_per_value;
    total.seconds += weight * replicates * cost.seconds;
    total.longest_seconds = std::max(total.longest_seconds, cost.seconds);
    total.disk += weight * (replicates * record + snapshots);
    if (!total.from_trial) total.memory = std::max(total.memory.value_or(0), cost.bytes + record);
  }
  return total;
}

}  // namespace bracon::planning
