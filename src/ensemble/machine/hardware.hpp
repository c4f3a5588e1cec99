// The cores and memory that this process may really use.
#pragma once

#include <string>
#include <vector>

#include "bracon/core/archive.hpp"

namespace bracon::ensemble {

/// What one rank may use of its node. A limit of 0 is no limit.
struct RankResources {
  std::string host;
  std::vector<int> cores;  ///< those it is bound to
  int job_cores = 0;       ///< those it could have on this node if it were not bound
  int quota = 0;           ///< the cores' worth of time that a container or Slurm grants
  int omp_threads = 0;     ///< OMP_NUM_THREADS
  int slurm_threads = 0;   ///< SLURM_CPUS_PER_TASK
  double memory = 0;       ///< bytes, for all ranks of the node

  static RankResources of_this_process();
  void state(Archive& archive) {
    archive(host, cores, job_cores, quota, omp_threads, slurm_threads, memory);
  }
};

std::string host_name();

/// Whether OMP_PROC_BIND or OMP_PLACES has OpenMP pin its threads.
bool openmp_pins_threads();

/// OpenMP then pins the first thread to one core, and other threads inherit that. This gives the
/// calling thread all of the process's cores again.
void unpin_this_thread();

}  // namespace bracon::ensemble
