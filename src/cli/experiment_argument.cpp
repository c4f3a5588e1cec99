#include "cli/experiment_argument.hpp"

#include <cstdio>
#include <filesystem>

#include "bracon/store/result_file.hpp"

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
  // A pipe can be read only once, and is never a result.
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(path, unreadable) || !is_result_file(path)) {
    return Experiment::load(path, catalogue, settings);
  }
  const Experiment stored = ResultReader(path, catalogue).experiment();
  return settings.empty() ? stored : Experiment::parse(stored.text(), path, catalogue, settings);
}

}  // namespace bracon::cli
