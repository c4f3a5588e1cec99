#pragma once

#include <string>

#include "cli/command.hpp"
#include "ensemble/run.hpp"

namespace bracon::cli {

/// Prints the summary of a result that was written, unless `quiet`, and gives the exit code.
int end_run(const ensemble::RunResult& result, const std::string& output,
            const Catalogue& catalogue, bool quiet);

}  // namespace bracon::cli
