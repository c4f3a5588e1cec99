// Calls to Slurm's own programs.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "slurm/script.hpp"

namespace bracon::slurm {

/// srun with the plugin that this program's MPI needs, unless this Slurm says that it lacks that
/// one: then "mpirun".
std::string default_launcher();

/// What `scontrol show` prints, with a line for each record; empty if it cannot be asked.
std::string scontrol_show(const std::string& what);

/// The ids of this user's jobs that wait or run and were submitted from the script at `path`, an
/// array counting once; none if squeue cannot be asked.
std::vector<std::string> jobs_of_script(const std::filesystem::path& path);

/// Saves `script` at `path`, submits it and gives the job's id. With `after`, the job waits until
/// that one has ended. Throws Failure.
std::string submit_script(const Script& script, const std::filesystem::path& path,
                          const std::string& after = {});

}  // namespace bracon::slurm
