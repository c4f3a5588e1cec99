#pragma once

#include "bracon/model/model.hpp"

namespace bracon {

/// The whole command line (`run`, `check`, `summary` ...) for these models. Returns the exit code:
/// 0 done, 1 failure, 2 bad input, 75 stopped cleanly and resumable.
int run_program(int argc, char** argv, const Catalogue& catalogue);

}  // namespace bracon
