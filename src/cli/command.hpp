// A command declares its arguments here, so that only program.cpp has to compile CLI11.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "bracon/model/model.hpp"

namespace bracon::cli {

enum ExitCode : int { done = 0, failure = 1, bad_input = 2, stopped = 75 };

struct Argument {
  /// A bool is a flag. A list is an option that may be repeated, or the remaining positionals.
  using Target = std::variant<bool*, std::string*, std::vector<std::string>*,
                              std::optional<std::int64_t>*, std::optional<double>*>;

  std::string names;  ///< "EXPERIMENT", "--json" or "-o,--output"
  Target target;
  std::string help;
  std::string value_name;  ///< as in "--set KEY=VALUE"
  bool required = false;
};

struct Usage {
  std::string name;
  std::string help;
  std::vector<Argument> arguments;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual Usage usage() = 0;
  /// Called once the arguments are filled in. What it throws is printed, and sets the exit code.
  virtual int run(const Catalogue& catalogue) = 0;
};

std::unique_ptr<Command> run_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> models_command();
std::unique_ptr<Command> summary_command();
std::unique_ptr<Command> fit_counts_command();
std::unique_ptr<Command> status_command();
std::unique_ptr<Command> merge_command();
std::unique_ptr<Command> submit_command();
std::unique_ptr<Command> report_command();
std::unique_ptr<Command> animate_command();
std::unique_ptr<Command> analyze_command();
std::unique_ptr<Command> fit_command();

}  // namespace bracon::cli
