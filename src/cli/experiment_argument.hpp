#pragma once

#include <string>
#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "cli/command.hpp"

namespace bracon::cli {

/// EXPERIMENT and --set, alike for every command. A result file stands for the experiment in it.
struct ExperimentArgument {
  std::string path;
  std::vector<std::string> settings;

  /// These two arguments, followed by the command's own.
  std::vector<Argument> arguments(std::vector<Argument> others = {});
  /// Reads it and prints its warnings on standard error. Throws InputError.
  Experiment load(const Catalogue& catalogue) const;
};

}  // namespace bracon::cli
