// Whether a job's memory holds a replicate on each rank. A run fits its replicates into what it is
// given, but cannot go below one.
#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"
#include "slurm/request.hpp"

namespace bracon::slurm {

struct MemoryPlan {
  std::string option;  ///< of sbatch, if the user named no memory and Slurm's default is too little
  std::string message;  ///< that says so, or warns that what the user named is too little
};

MemoryPlan plan_memory(const Request& request, const Experiment& experiment);

}  // namespace bracon::slurm
