#include "ensemble/run.hpp"

#include <fmt/core.h>

#include "bracon/core/error.hpp"
#include "bracon/core/simd.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/run/coordinator.hpp"
#include "ensemble/run/replay.hpp"
#include "ensemble/scheduler.hpp"
#include "ensemble/storage.hpp"

namespace bracon::ensemble {
namespace {

/// What each rank tells rank 0 first.
struct RankStartup {
  RankResources available;
  std::string error;

  void state(Archive& archive) { archive(available, error); }
};

Bytes start_rank() {
  RankStartup startup{RankResources::of_this_process(), {}};
  try {
    use_simd_target_from_environment();
  } catch (const InputError& error) {
    startup.error = error.what();
  }
  return pack(startup);
}

RunResult run_as_root(Communicator& world, const Launcher& launcher,
                      const std::vector<Bytes>& startups, const Job& job,
                      const Catalogue& catalogue, const Stopwatch& watch) {
  std::vector<RankResources> resources;
  resources.reserve(startups.size());
  for (const Bytes& bytes : startups) {
    auto startup = unpack<RankStartup>(bytes);
    if (!startup.error.empty()) throw InputError(startup.error);
    resources.push_back(std::move(startup.available));
  }
  check_output(PartsFolder(job.output));
  check_result_names(job.experiment);
  Layout layout = lay_out(resources, job.threads, replicate_bytes(job.experiment), launcher.kind);
  if (job.replay) return replay(job, layout);
  return Coordinator(world, job, catalogue, std::move(layout), watch).run();
}

}  // namespace

RunResult run(const std::function<Job()>& read_job, const Catalogue& catalogue, bool independent) {
  const Stopwatch watch;
  catch_stop_signals();
  const Launcher launcher = Launcher::detect();
  Communicator world(launcher);
  if (launcher.copies > 1 && world.size() == 1 && !independent) {
    if (launcher.copy != 0) return {};
    throw InputError(fmt::format(
        "{} copies were started that MPI has not joined, and each would do all the work; use srun "
        "--mpi=pmix, or the mpirun of the MPI that this program was built with, or set "
        "BRACON_MPI=0 if they are meant to run apart",
        launcher.copies));
  }

  const std::vector<Bytes> startups = world.gather(start_rank());
  if (!world.is_root()) {
    work_in_rounds(world, catalogue);
    return {};
  }
  RunResult result;
  try {
    result = run_as_root(world, launcher, startups, read_job(), catalogue, watch);
  } catch (...) {
    release_workers(world);
    throw;
  }
  release_workers(world);
  if (result.ending == RunResult::Ending::written) release_stop_signals();
  return result;
}

}  // namespace bracon::ensemble
