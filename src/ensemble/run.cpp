#include "ensemble/run.hpp"

#include <fmt/core.h>

#include "bracon/core/simd.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/claim.hpp"
#include "ensemble/leader.hpp"
#include "ensemble/replay.hpp"
#include "ensemble/shell.hpp"
#include "ensemble/signals.hpp"
#include "ensemble/status.hpp"

namespace bracon::ensemble {
namespace {

/// What each rank tells rank 0 first.
struct Arrival {
  Seat seat;
  std::string objection;

  void state(Archive& archive) { archive(seat, objection); }
};

Bytes arrive() {
  Arrival arrival{Seat::of_this_process(), {}};
  try {
    use_simd_target_from_environment();
  } catch (const InputError& error) {
    arrival.objection = error.what();
  }
  return pack(arrival);
}

RunResult lead(Cluster& cluster, const Launcher& launcher, const std::vector<Bytes>& arrivals,
               const Job& job, const Catalogue& catalogue, const Stopwatch& watch) {
  std::vector<Seat> seats;
  seats.reserve(arrivals.size());
  for (const Bytes& bytes : arrivals) {
    auto arrival = unpack<Arrival>(bytes);
    if (!arrival.objection.empty()) throw InputError(arrival.objection);
    seats.push_back(std::move(arrival.seat));
  }
  check_output(Folder(job.output));
  check_result_names(job.experiment);
  Layout layout = lay_out(seats, job.threads, replicate_bytes(job.experiment), launcher.kind);
  if (job.replay) return replay(job, layout);
  return Leader(cluster, job, catalogue, std::move(layout), watch).run();
}

}  // namespace

RunResult run(const std::function<Job()>& read_job, const Catalogue& catalogue, bool independent) {
  const Stopwatch watch;
  catch_stop_signals();
  const Launcher launcher = Launcher::detect();
  Cluster cluster(launcher);
  if (launcher.copies > 1 && cluster.size() == 1 && !independent) {
    if (launcher.copy != 0) return {};
    throw InputError(fmt::format(
        "{} copies were started that MPI has not joined, and each would do all the work; use srun "
        "--mpi=pmix, or the mpirun of the MPI that this program was built with, or set "
        "BRACON_MPI=0 if they are meant to run apart",
        launcher.copies));
  }

  const std::vector<Bytes> arrivals = cluster.gather(arrive());
  if (!cluster.leads()) {
    follow_rounds(cluster, catalogue);
    return {};
  }
  RunResult result;
  try {
    result = lead(cluster, launcher, arrivals, read_job(), catalogue, watch);
  } catch (...) {
    dismiss_ranks(cluster);
    throw;
  }
  dismiss_ranks(cluster);
  if (result.ending == RunResult::Ending::written) release_stop_signals();
  return result;
}

RunResult merge_parts(const std::filesystem::path& output, const Catalogue& catalogue, bool quiet) {
  catch_stop_signals();
  for (int attempt = 0; attempt < 5; ++attempt) {
    SavedWork saved = SavedWork::open(output, catalogue);
    FaultLog faults(command_line("run", output.string()));
    if (saved.complete()) {
      if (!quiet) say(output.string() + " is complete already");
      saved.folder().remove();
      return {RunResult::Ending::written, faults_in_result(saved, faults)};
    }
    const Goal goal = find_goal(saved);
    set_aside_damaged(saved.shelf());
    if (const TaskSet missing = goal.tasks.without(saved.finished()); !missing.empty()) {
      throw Failure(fmt::format("{} cannot be merged yet: it lacks {} of {}\n{}", output.string(),
                                missing.size(), counted(goal.tasks.size(), "replicate"),
                                describe_missing(saved, missing)));
    }
    const Merged merged = merge(saved, goal.tasks, {{"hosts", host_name()}}, faults);
    if (merged.ending == Merged::Ending::retry) continue;
    if (merged.ending == Merged::Ending::stopped) {
      say(fmt::format("stopped by {}; the parts are kept", stop_signal()));
      return {RunResult::Ending::stopped};
    }
    warn_of_imprecision(goal);
    if (!quiet) {
      say(fmt::format("wrote {}: {}", output.string(), counted(goal.tasks.size(), "replicate")));
    }
    release_stop_signals();
    return {RunResult::Ending::written, merged.failed};
  }
  throw Failure(output.string() + ": other runs keep changing it; merge when they have ended");
}

}  // namespace bracon::ensemble
