// What the command `submit` does.
#pragma once

#include <filesystem>

#include "bracon/experiment/experiment.hpp"
#include "slurm/script.hpp"

namespace bracon::slurm {

/// Refuses now, with InputError, what the job would refuse after its wait in the queue. The job
/// runs this very program, which may hold a user's own models.
Submission prepare(const Request& request, const Experiment& experiment,
                   const std::filesystem::path& output, const Catalogue& catalogue);

void print_scripts(const Submission& submission);

/// Prints the jobs' ids as sbatch does. Throws Failure.
void submit(const Submission& submission);

}  // namespace bracon::slurm
