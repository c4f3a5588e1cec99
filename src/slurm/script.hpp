// The scripts that `bracon submit` writes. Whatever a user gave stays text in them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "slurm/memory.hpp"
#include "slurm/request.hpp"

namespace bracon::slurm {

struct Submission {
  Request request;  ///< checked, and with a launcher
  std::filesystem::path program;
  std::filesystem::path result;  ///< both absolute
  std::string experiment;        ///< its whole text
  MemoryPlan memory;
  bool complete = false;  ///< whether the job will find nothing to compute
};

struct Script {
  std::vector<std::string> options;  ///< of sbatch; a later one overrides an earlier
  std::string body;

  /// With the options as #SBATCH lines.
  std::string text() const;
};

/// The job, or each job of an array.
Script job_script(const Submission& submission);

/// The job that follows an array.
Script merge_script(const Submission& submission);

}  // namespace bracon::slurm
