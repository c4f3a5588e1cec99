#include "cli/experiment_argument.hpp"

#include <cstdio>

namespace bracon::cli {

std::vector<Argument> ExperimentArgument::arguments(std::vector<Argument> others) {
  others.insert(others.begin(),
                {{.names = "EXPERIMENT",
                  .target = &path,
                  .help = "An experiment file, or a result file for the experiment stored in it",
                  .required = true},
                 {.names = "--set",
                  .target = &settings,
                  .help = "Change a key of the experiment; may be repeated",
                  .value_name = "KEY=VALUE"}});
  return others;
}

Experiment ExperimentArgument::load(const Catalogue& catalogue) const {
  Experiment experiment = load_quietly(catalogue);
  for (const std::string& warning : experiment.warnings()) {
    std::fprintf(stderr, "%s\n", warning.c_str());
  }
  return experiment;
}

Experiment ExperimentArgument::load_quietly(const Catalogue& catalogue) const {
  return Experiment::load(path, catalogue, settings);
}

}  // namespace bracon::cli
