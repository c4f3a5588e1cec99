#pragma once

#include "ensemble/machine.hpp"
#include "ensemble/run.hpp"

namespace bracon::ensemble {

/// Computes `job.replay` on rank 0's threads, and writes a result that holds it alone.
RunResult replay(const Job& job, const Layout& layout);

}  // namespace bracon::ensemble
