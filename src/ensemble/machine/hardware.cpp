#include "ensemble/machine/hardware.hpp"

#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ensemble/machine/control_groups.hpp"
#include "ensemble/machine/launcher.hpp"

namespace bracon::ensemble {
namespace {

cpu_set_t bound_cores() {
  cpu_set_t cores{};
  if (!openmp_pins_threads()) {
    sched_getaffinity(0, sizeof cores, &cores);
    return cores;
  }
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
  return cores;
}

/// Asks for every core, sees what the kernel allows, and goes back.
int cores_if_unbound() {
  cpu_set_t before{};
  cpu_set_t allowed{};
  for (int core = 0; core < CPU_SETSIZE; ++core) CPU_SET(core, &allowed);
  if (sched_getaffinity(0, sizeof before, &before) != 0) return 0;
  sched_setaffinity(0, sizeof allowed, &allowed);
  sched_getaffinity(0, sizeof allowed, &allowed);
  sched_setaffinity(0, sizeof before, &before);
  return CPU_COUNT(&allowed);
}

/// What Slurm grants the job on this node, whether or not a control group enforces it. Infinite if
/// it does not say, or says 0 for all that the node has.
double slurm_memory() {
  const auto number = [](const char* name) {
    return static_cast<double>(number_in_environment(name).value_or(0));
  };
  // A job may have inherited one of them from the job that submitted it.
  const double megabytes = std::max({number("SLURM_MEM_PER_NODE"),
                                     number("SLURM_MEM_PER_CPU") * number("SLURM_CPUS_ON_NODE"),
                                     number("SLURM_MEM_PER_GPU") * number("SLURM_GPUS_ON_NODE")});
  return megabytes > 0 ? megabytes * (1 << 20) : HUGE_VAL;
}

int limit_in_environment(const char* name) {
  return static_cast<int>(std::clamp(number_in_environment(name).value_or(0), 0L, 4096L));
}

}  // namespace

RankResources RankResources::of_this_process() {
  RankResources available{.host = host_name(),
                          .job_cores = cores_if_unbound(),
                          .omp_threads = limit_in_environment("OMP_NUM_THREADS"),
                          .slurm_threads = limit_in_environment("SLURM_CPUS_PER_TASK"),
                          .memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                    static_cast<double>(sysconf(_SC_PAGESIZE))};
  const cpu_set_t bound = bound_cores();
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &bound)) available.cores.push_back(core);
  }
  // The set is too small for a machine with over 1024 cores, and then stays empty.
  if (available.cores.empty()) {
    for (int core = 0; core < omp_get_num_procs(); ++core) available.cores.push_back(core);
  }
  const ControlGroupLimits limits = ControlGroupLimits::of("/proc/self");
  available.memory = std::min({available.memory, limits.memory, slurm_memory()});
  if (std::isfinite(limits.cores)) available.quota = static_cast<int>(std::ceil(limits.cores));
  if (const int granted = limit_in_environment("SLURM_CPUS_ON_NODE"); granted > 0) {
    available.quota = available.quota == 0 ? granted : std::min(available.quota, granted);
  }
  if (available.quota > 0) available.job_cores = std::min(available.job_cores, available.quota);
  return available;
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

bool openmp_pins_threads() { return omp_get_num_places() > 0; }

void unpin_this_thread() {
  if (!openmp_pins_threads()) return;
  const cpu_set_t cores = bound_cores();
  sched_setaffinity(0, sizeof cores, &cores);
}

}  // namespace bracon::ensemble
