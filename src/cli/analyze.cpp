#include <algorithm>
#include <iostream>

#include "bracon/core/error.hpp"
#include "bracon/core/parallel.hpp"
#include "bracon/study/analysis.hpp"
#include "cli/command.hpp"
#include "cli/experiment_argument.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {
namespace {

class AnalyzeCommand final : public Command {
 public:
  Usage usage() override {
    return {"analyze", "Give the equilibria of a model's equations, and where they are stable",
            experiment_.arguments(
                {{"--json", &options_.json, "Print JSON"},
                 {"--curves", &options_.curves, "With --json: add cobwebs, nullclines and flows"},
                 {"--scenario", &scenario_, "Only this scenario, counted from 0", "N"}})};
  }

  int run(const Catalogue& catalogue) override {
    if (options_.curves && !options_.json) {
      throw InputError("--curves adds lists that only JSON holds; add --json");
    }
    if (scenario_) options_.scenario = static_cast<std::uint64_t>(*scenario_);
    // Only a few, because this also runs on the shared login nodes of clusters.
    const ThreadTeam team(std::min(ensemble::allocate_threads().threads, 4));
    write_analysis(std::cout, experiment_.load(catalogue), options_);
    return done;
  }

 private:
  ExperimentArgument experiment_;
  AnalysisOptions options_;
  std::optional<std::int64_t> scenario_;
};

}  // namespace

std::unique_ptr<Command> analyze_command() { return std::make_unique<AnalyzeCommand>(); }

}  // namespace bracon::cli
