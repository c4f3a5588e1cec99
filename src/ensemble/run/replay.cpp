#include "ensemble/run/replay.hpp"

#include <fmt/core.h>

#include <utility>

#include "bracon/core/error.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/run/provenance.hpp"
#include "ensemble/scheduler.hpp"
#include "ensemble/storage.hpp"

namespace bracon::ensemble {
namespace {

void check_replay(const Job& job) {
  const Experiment& experiment = job.experiment;
  const Replay& chosen = *job.replay;
  if (chosen.scenario >= experiment.scenario_count()) {
    throw InputError(fmt::format("--replay: there is no scenario {}; they run from 0 to {}",
                                 chosen.scenario, experiment.scenario_count() - 1));
  }
  if (chosen.replicate >= experiment.replicates(chosen.scenario)) {
    throw InputError(fmt::format("--replay: there is no replicate {}; they run from 0 to {}",
                                 chosen.replicate, experiment.replicates(chosen.scenario) - 1));
  }
}

}  // namespace

RunResult replay(const Job& job, const Layout& layout) {
  const Stopwatch watch;
  const Experiment& experiment = job.experiment;
  check_replay(job);
  PartialResult file(job.output, job.force);

  Record record;
  ThreadPool pool(experiment, layout.ranks[0],
                  [&](std::uint64_t /*task*/, Record& finished) { record = std::move(finished); });
  const std::uint64_t task = job.replay->scenario * experiment.replicates() + job.replay->replicate;
  pool.add(TaskSet({task, task + 1}));
  Progress progress(job.quiet);
  progress.aim(0, 1);
  while (pool.load().finished == 0 && !pool.error()) {
    const bool late = job.time_limit && watch.seconds() >= *job.time_limit;
    if (late || !stop_signal().empty()) {
      say(fmt::format("stopped by {}; a replay keeps no checkpoint",
                      late ? "the time limit" : stop_signal()));
      return {RunResult::Ending::stopped};
    }
    if (progress.due()) progress.show(0, pool.under_way());
    pool.wait(0.02);
  }
  pool.wait_until_idle();

  const bool failed = record.outcome == Outcome::failed;
  file.write_replay(
      experiment, record,
      provenance_of(layout, {.finished = 1, .widest_team = pool.widest_team()}, watch.seconds()));
  if (failed) say(FailedReplicate::of(record).text());
  if (!job.quiet) {
    say(fmt::format("wrote {}: scenario {}, replicate {}", job.output.string(), record.scenario,
                    record.replicate));
  }
  return {RunResult::Ending::written, failed ? 1U : 0U, record.scenario};
}

}  // namespace bracon::ensemble
