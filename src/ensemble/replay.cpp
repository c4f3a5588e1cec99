#include "ensemble/replay.hpp"

#include <fmt/core.h>

#include <utility>

#include "ensemble/crew.hpp"
#include "ensemble/draws.hpp"
#include "ensemble/leader.hpp"
#include "ensemble/signals.hpp"

namespace bracon::ensemble {
namespace {

void check_replay(const Job& job, const Folder& folder) {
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
  if (!file_stamp(folder.manifest_path()).empty()) {
    throw InputError(
        fmt::format("{} is the output of an unfinished run; choose another", job.output.string()));
  }
  if (!job.force && !file_stamp(folder.result()).empty()) {
    throw InputError(fmt::format("{} exists; choose another output, or add --force to replace it",
                                 job.output.string()));
  }
}

}  // namespace

RunResult replay(const Job& job, const Layout& layout) {
  const Stopwatch watch;
  const Experiment& experiment = job.experiment;
  const Folder folder(job.output);
  check_replay(job, folder);
  std::optional<Draft> draft;
  try {
    draft.emplace(folder_of(folder.result()), ".");
  } catch (const FileError& error) {
    if (error.out_of_space()) throw;
    throw InputError(fmt::format("{}: cannot be written ({}); choose another output",
                                 job.output.string(), error.cause()));
  }

  Record record;
  Crew crew(experiment, layout.ranks[0],
            [&](std::uint64_t /*task*/, Record& finished) { record = std::move(finished); });
  const std::uint64_t task = job.replay->scenario * experiment.replicates() + job.replay->replicate;
  crew.add(TaskSet({task, task + 1}));
  Progress progress(job.quiet);
  progress.aim(0, 1);
  while (crew.load().finished == 0 && !crew.error()) {
    const bool late = job.time_limit && watch.seconds() >= *job.time_limit;
    if (late || !stop_signal().empty()) {
      say(fmt::format("stopped by {}; a replay keeps no checkpoint",
                      late ? "the time limit" : stop_signal()));
      return {RunResult::Ending::stopped};
    }
    if (progress.due()) progress.show(0, crew.under_way());
    crew.wait(0.02);
  }
  crew.wait_until_idle();

  const bool failed = record.outcome == Outcome::failed;
  Provenance provenance =
      provenance_of(layout, {.finished = 1, .widest_team = crew.widest_team()}, watch.seconds());
  provenance[fact::draws] = draws_of_this_build(experiment.model());
  provenance[fact::program] = program_stamp();
  provenance[fact::replay] = fmt::format("{}:{}", record.scenario, record.replicate);
  provenance[fact::finished] = "1";
  provenance[fact::failed] = failed ? "1" : "0";
  {
    ResultWriter writer(draft->path(), experiment, experiment.replicates());
    writer.add(record);
    writer.finish(provenance);
  }
  draft->sync();
  if (job.force) {
    draft->publish(folder.result());
  } else if (!draft->publish_if_new(folder.result())) {
    throw Failure(job.output.string() + " has appeared meanwhile, and is left as it is");
  }
  if (failed) say(Fault::of(record).text());
  if (!job.quiet) {
    say(fmt::format("wrote {}: scenario {}, replicate {}", job.output.string(), record.scenario,
                    record.replicate));
  }
  return {RunResult::Ending::written, failed ? 1U : 0U, record.scenario};
}

}  // namespace bracon::ensemble
