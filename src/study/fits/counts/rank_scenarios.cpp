// A field sample is one generation of one population. Pooled generations would be a mixture, more
// aggregated than any of them, so the sample is held against each generation in turn.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/model/schedule.hpp"
#include "bracon/stats/count_match.hpp"
#include "bracon/stats/cv2.hpp"
#include "bracon/study/field_counts.hpp"
#include "model/lookup.hpp"

namespace bracon {
namespace {

/// A sum of numbers that are given, and returned, as logarithms.
class LogSum {
 public:
  void add(double term) {
    const double top = std::max(log_, term);
    log_ = top + std::log1p(std::exp(std::min(log_, term) - top));
  }
  double log() const { return log_; }

 private:
  double log_ = -CountDistribution::unbounded;
};

class MatchTally {
 public:
  void add_replicate(const CountMatcher& matcher, const Rows& attacks, std::size_t first) {
    LogSum likelihood;
    std::uint64_t generations = 0;
    for (std::size_t time = first; time < attacks.size(); ++time) {
      const auto match = matcher.match(attacks[time]);
      if (!match) continue;
      ++generations;
      likelihood.add(match->log_likelihood);
      compatible_.add(match->p >= 0.05 ? 1 : 0);
      distance_.add(match->distance);
      mean_attacks_.add(SampleMoments(attacks[time]).mean);
    }
    if (generations == 0) return;
    ++replicates_;
    likelihood_.add(likelihood.log());
    squares_.add(2 * likelihood.log());
    cross_.add(likelihood.log() + std::log(generations));
    generation_squares_ += std::pow(generations, 2);
  }

  ScenarioMatch result(std::uint64_t scenario) const {
    ScenarioMatch match{scenario, replicates_, compatible_.count()};
    if (replicates_ == 0) return match;
    const double total = likelihood_.log();
    const auto generations = static_cast<double>(match.generations);
    match.log_likelihood = total - std::log(generations);
    if (replicates_ > 1) {
      // Of a ratio of sums: each replicate's share of the likelihood less that of the generations.
      const double spread = std::exp(squares_.log() - 2 * total) -
                            2 * std::exp(cross_.log() - total) / generations +
                            generation_squares_ / generations / generations;
      match.standard_error = std::sqrt(std::max(spread, 0.0) * replicates_ / (replicates_ - 1));
    }
    match.compatible = compatible_.mean();
    match.distance = distance_.mean();
    match.mean_attacks = mean_attacks_.mean();
    return match;
  }

 private:
  std::uint64_t replicates_ = 0;
  LogSum likelihood_, squares_, cross_;
  double generation_squares_ = 0;
  RunningMean compatible_, distance_, mean_attacks_;
};

}  // namespace

void rank_scenarios(FieldCounts& field, const Results& results) {
  const Experiment& experiment = results.experiment();
  const Description& description = experiment.model().description;
  const Roles roles = roles_of(description);
  const RecordRole* counts = find_role(roles, Role::counts_per_individual);
  if (counts == nullptr) {
    throw InputError(fmt::format(
        "--against: the model {} records no attacks or other counts per individual; give a result "
        "of one that does, such as \"host-parasitoid\"",
        in_quotes(description.name)));
  }
  const std::size_t attacks = find_declared(description.distributions, counts->record).value();
  const bool at_every_time = description.distributions[attacks].at_every_time;
  std::vector<CountMatcher> matchers;
  for (const CountGroup& group : field.groups) {
    if (matchers.emplace_back(group.sample).classes().size() < 2) {
      throw InputError(fmt::format(
          "{}: too few hosts{} to compare with simulations, which takes five below the last class",
          field.table, group.name ? " in the group " + in_quotes(*group.name) : ""));
    }
  }

  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    const Schedule schedule(description.clock, experiment.scenario(scenario));
    std::vector<MatchTally> tallies(matchers.size());
    results.for_each_record(scenario, [&](const Record& record) {
      for (std::size_t i = 0; i < matchers.size(); ++i) {
        tallies[i].add_replicate(matchers[i], record.distributions[attacks],
                                 at_every_time ? schedule.first_summarised() : 0);
      }
    });
    for (std::size_t i = 0; i < matchers.size(); ++i) {
      field.groups[i].matches.push_back(tallies[i].result(scenario));
    }
  }
  for (CountGroup& group : field.groups) {
    std::stable_sort(group.matches.begin(), group.matches.end(), [](const auto& a, const auto& b) {
      return a.generations > 0 && (b.generations == 0 || a.log_likelihood > b.log_likelihood);
    });
  }
  field.compared_with = experiment;
  if (results.partial()) {
    field.notes.emplace_back("the run is unfinished: the ranking uses the replicates saved so far");
  }
}

}  // namespace bracon
