// Calls to Slurm's own programs.
#pragma once

#include <filesystem>
#include <string>

namespace bracon::slurm {

/// "srun --mpi=pmix", unless this Slurm says that it has no PMIx: then "mpirun".
std::string default_launcher();

/// Saves `script` at `path`, submits it and gives the job's id. With `after`, the job waits until
/// that one has ended. Throws Failure.
std::string submit_script(const std::string& script, const std::filesystem::path& path,
                          const std::string& after = {});

}  // namespace bracon::slurm
