#include <fmt/core.h>
#include <filesystem>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/store/result_file.hpp"
#include "cli/experiment_argument.hpp"
#include "ensemble/machine.hpp"
#include "experiment/estimate.hpp"

namespace bracon::cli {
namespace {

std::string rough_size(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.{}f} {}", bytes, bytes < 9.95 ? 1 : 0, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

void print_plan(const Experiment& experiment) {
  std::string keys;
  for (const Parameter& key : experiment.sweep_keys())
    keys += (keys.empty() ? ", over " : ", ") + key.key;
  const bool alike =
      experiment.task_count() == experiment.scenario_count() * experiment.replicates();
  const auto& precision = experiment.precision();
  fmt::print("model       {}\n", experiment.model().description.name);
  fmt::print("scenarios   {}{}\n", experiment.scenario_count(), keys);
  if (!experiment.names().empty()) {
    fmt::print("names       {}\n", quoted_list(experiment.names(), "and"));
  }
  fmt::print("replicates  {}{}{}\n", alike && !precision ? "" : "up to ", experiment.replicates(),
             precision ? ", until " + precision->statistic + " is precise enough" : "");
  fmt::print("tasks       {}{}\n", precision ? "up to " : "", experiment.task_count());
  fmt::print("times       {}, from 0 to {}\n", experiment.times().size(),
             experiment.times().back());
}

void print_estimate(const Experiment& experiment) {
  const planning::Estimate estimate = planning::estimate_cost(experiment);
  fmt::print("time        about {} on one core, {} for the longest replicate{}\n",
             ensemble::duration_text(estimate.seconds),
             ensemble::duration_text(estimate.longest_seconds),
             estimate.from_trial ? " (from a short trial)" : "");
  fmt::print("memory      {}\n", estimate.memory ? "about " + rough_size(*estimate.memory) +
                                                       " for each running replicate"
                                                 : "not stated by the model");
  fmt::print("disk        about {} before compression\n", rough_size(estimate.disk));

  if (!estimate.failure.empty()) {
    fmt::print(stderr, "warning: the model failed in the trial: {}\n", printable(estimate.failure));
  }
  const double memory = ensemble::RankResources::of_this_process().memory;
  if (memory > 0 && estimate.memory.value_or(0) > memory) {
    fmt::print(stderr, "warning: one replicate needs more memory than the {} of this machine\n",
               rough_size(memory));
  }
  std::error_code unknown;
  const auto space = static_cast<double>(std::filesystem::space(".", unknown).available);
  if (!unknown && estimate.disk > space) {
    fmt::print(stderr, "warning: the result may not fit in the {} that are free in this folder\n",
               rough_size(space));
  }
}

void print_scenarios(const Experiment& experiment) {
  const bool named = !experiment.names().empty();
  std::string line = named ? "scenario\tname" : "scenario";
  for (const Parameter& key : experiment.swept()) line += "\t" + key.key;
  fmt::print("{}\n", line);
  for (std::uint64_t index = 0; index < experiment.scenario_count(); ++index) {
    const Parameters scenario = experiment.scenario(index);
    line = std::to_string(index);
    if (named) line += "\t" + value_text({}, experiment.scenario_name(index));
    for (const Parameter& key : experiment.swept()) {
      line += "\t";
      if (scenario.has(key.key)) line += value_text(key, scenario.values().at(key.key));
    }
    fmt::print("{}\n", line);
  }
}

class CheckCommand final : public Command {
 public:
  Usage usage() override {
    return {
        "check", "Validate an experiment, and estimate its time, memory and disk",
        experiment_.arguments(
            {{"--scenarios", &scenarios_, "List names and swept values instead, separated by tabs"},
             {"--print", &print_, "Print the experiment instead, with all defaults filled in"}})};
  }

  int run(const Catalogue& catalogue) override {
    if (scenarios_ && print_) throw InputError("give --scenarios or --print, not both");
    const Experiment experiment = experiment_.load(catalogue);
    check_result_names(experiment);
    if (print_) {
      fmt::print("{}", experiment.text());
    } else if (scenarios_) {
      print_scenarios(experiment);
    } else {
      print_plan(experiment);
      print_estimate(experiment);
    }
    return done;
  }

 private:
  ExperimentArgument experiment_;
  bool scenarios_ = false;
  bool print_ = false;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace bracon::cli
