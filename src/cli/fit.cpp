#include "cli/command.hpp"

namespace bracon::cli {

std::unique_ptr<Command> fit_command() { return nullptr; }

}  // namespace bracon::cli
