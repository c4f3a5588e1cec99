#pragma once

#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "bracon/model/record.hpp"

namespace bracon {

/// Runs an experiment on `threads` threads of this process (0: as many as it has cores), without
/// MPI, files or signal handlers. The records come by scenario, then by replicate, and equal those
/// that `bracon run` stores, under [precision] too. One whose model threw has Outcome::failed.
///
///     const Experiment experiment = Experiment::load("study.toml", built_in_models());
///     for (const Record& record : run_in_process(experiment)) use(record.series[0]);
std::vector<Record> run_in_process(const Experiment& experiment, int threads = 0);

}  // namespace bracon
