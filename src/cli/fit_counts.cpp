#include "cli/command.hpp"

namespace bracon::cli {

std::unique_ptr<Command> fit_counts_command() { return nullptr; }

}  // namespace bracon::cli
