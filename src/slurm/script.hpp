// The scripts that `bracon submit` writes. Whatever a user gave stays text in them.
#pragma once

#include <filesystem>
#include <string>

#include "slurm/request.hpp"

namespace bracon::slurm {

struct Submission {
  Request request;  ///< checked, and with a launcher
  std::filesystem::path program;
  std::filesystem::path result;  ///< both absolute
  std::string experiment;        ///< its whole text
};

/// The job, or each job of an array.
std::string job_script(const Submission& submission);

/// The job that follows an array.
std::string merge_script(const Submission& submission);

}  // namespace bracon::slurm
