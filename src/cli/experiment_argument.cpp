#include "cli/experiment_argument.hpp"

#include <cstdio>

#include "bracon/store/declaration.hpp"
#include "bracon/store/result_file.hpp"

namespace bracon::cli {
namespace {

Experiment read_experiment(const ExperimentArgument& given, const Catalogue& catalogue) {
  if (!is_result_file(given.path)) return Experiment::load(given.path, catalogue, given.settings);
  const Experiment stored = ResultReader(given.path, catalogue).experiment();
  require_model_code(stored, given.path);
  // Read afresh, so that a run from an older result lasts its whole duration.
  return Experiment::parse(stored.text(), given.path, catalogue, given.settings);
}

}  // namespace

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
  Experiment experiment = read_experiment(*this, catalogue);
  for (const std::string& warning : experiment.warnings()) {
    std::fprintf(stderr, "%s\n", warning.c_str());
  }
  return experiment;
}

}  // namespace bracon::cli
