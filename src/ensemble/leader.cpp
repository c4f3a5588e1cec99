#include "ensemble/leader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "bracon/core/simd.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/checkpoints.hpp"
#include "ensemble/claim.hpp"
#include "ensemble/early_merge.hpp"
#include "ensemble/shell.hpp"
#include "ensemble/signals.hpp"

namespace bracon::ensemble {
namespace {

/// A stop wastes an early merge. Few threads lose little by waiting for the merge, so they do not
/// risk that in every stint of a long run.
bool merges_early(std::uint64_t threads, bool resumed) { return threads >= (resumed ? 8 : 2); }

TaskSet scope_of(const Job& job) {
  if (!job.part) return all_tasks(job.experiment);
  TaskSet share;
  deal_to_parts(job.experiment, job.part->count, [&](std::uint64_t part, TaskRange range) {
    if (part == job.part->index) share.add(range);
  });
  return share;
}

[[noreturn]] void fail_resumably(const std::string& error) {
  throw Failure(error + "\nWhat was saved is kept: once this is mended, the same command resumes.");
}

}  // namespace

Provenance provenance_of(const Layout& layout, const Tally& tally, double seconds) {
  constexpr std::size_t most_hosts = 100;
  std::string hosts;
  for (std::size_t i = 0; i < std::min(layout.hosts.size(), most_hosts); ++i) {
    hosts += (i == 0 ? "" : " ") + layout.hosts[i];
  }
  return {{"hosts", layout.hosts.size() > most_hosts ? hosts + " ..." : hosts},
          {"ranks", std::to_string(layout.ranks.size())},
          {"threads", std::to_string(layout.threads())},
          {"most_threads_in_a_replicate", std::to_string(tally.widest_team)},
          {"simd", simd_target()},
          {"replicates_computed", std::to_string(tally.finished)},
          {"dispatch_requests", std::to_string(tally.requests)},
          {"compute_seconds", std::to_string(seconds)}};
}

Leader::Leader(Cluster& cluster, const Job& job, const Catalogue& catalogue, Layout layout,
               Stopwatch watch)
    : cluster_(cluster),
      job_(job),
      catalogue_(catalogue),
      layout_(std::move(layout)),
      watch_(watch),
      folder_(job.output),
      scope_(scope_of(job)),
      faults_(job.command),
      progress_(job.quiet) {}

RunResult Leader::run() {
  for (bool force = job_.force;; force = false) {
    SavedWork saved =
        claim(folder_, job_.experiment, catalogue_, force, job_.part ? job_.part->count : 0);
    if (const std::optional<RunResult> result = step(saved)) return *result;
    if (setbacks_ > 3) {
      fail_resumably(
          fmt::format("{}: what is saved there does not read back", folder_.path().string()));
    }
  }
}

std::optional<RunResult> Leader::step(SavedWork& saved) {
  if (saved.complete()) {
    inform(fmt::format("{} is complete already; --force would compute it again",
                       job_.output.string()));
    return RunResult{job_.part ? RunResult::Ending::part_saved : RunResult::Ending::written,
                     faults_in_result(saved, faults_)};
  }
  // A job of an array does not merge, so nothing later would show it the damage.
  if (job_.part && rounds_ == 0) saved.shelf().verify(scope_, job_.experiment.replicates());
  const Goal goal = find_goal(saved, scope_, layout_.slots());
  set_aside_damaged(saved.shelf());
  TaskSet missing = goal.tasks.without(saved.finished());
  if (missing.empty()) return conclude(saved, goal);

  if (tally_.stopped_by.empty()) tally_.stopped_by = stop_signal();
  if (!tally_.stopped_by.empty())
    return stop(goal.tasks.size() - missing.size(), goal.tasks.size());
  if (!missing.within(last_computed_).empty()) ++setbacks_;
  last_computed_ = missing;
  compute(saved, std::move(missing), goal.tasks.size());
  return std::nullopt;
}

void Leader::compute(SavedWork& saved, TaskSet missing, std::uint64_t total) {
  const Experiment& experiment = job_.experiment;
  const std::string& lineage = saved.manifest().lineage;
  const Briefing briefing{
      .experiment = cluster_.size() > 1 ? experiment.text() : std::string(),
      .output = cluster_.size() > 1 ? absolute(folder_.result()) : folder_.result(),
      .lineage = lineage,
      .ranks = layout_.ranks,
      .checkpoints = Checkpoints(folder_, lineage, experiment.replicates()).list().within(missing),
      .save_interval = job_.save_interval,
      .merged_at_once =
          cluster_.size() == 1 && !job_.part && !experiment.precision() && missing.size() == total};
  if (rounds_++ == 0) {
    folder_.remove_abandoned_drafts();
    if (!layout_.advice.empty()) inform("note: " + layout_.advice);
    if (missing.size() < total || !briefing.checkpoints.empty()) {
      inform(fmt::format("resuming with {} of {} finished, and {}", total - missing.size(),
                         counted(total, "replicate"),
                         counted(briefing.checkpoints.size(), "checkpoint")));
    }
  }
  progress_.aim(total - missing.size(), total);
  std::optional<double> seconds_left;
  if (job_.time_limit) seconds_left = *job_.time_limit - watch_.seconds();
  std::optional<EarlyMerge> early;
  if (rounds_ == 1 && merges_early(layout_.threads(), missing.size() < total) && !job_.part &&
      !experiment.precision() && saved.result() == nullptr) {
    early.emplace(folder_, lineage, experiment, std::min(job_.save_interval, 0.5));
  }
  const Tally tally = lead_round(cluster_, briefing, experiment,
                                 {std::move(missing), seconds_left, progress_, faults_});
  if (!tally.error.empty() && !saved.outdated()) fail_resumably(tally.error);
  tally_.add(tally);
  if (early) head_start_ = early->take();
}

std::optional<RunResult> Leader::conclude(SavedWork& saved, const Goal& goal) {
  const std::uint64_t total = goal.tasks.size();
  if (job_.part) {
    warn_of_imprecision(goal);
    inform(fmt::format("part {}/{} is saved ({}); when all are, run: {}", job_.part->index,
                       job_.part->count, counted(total, "replicate"),
                       command_line("merge", job_.output.string())));
    return RunResult{RunResult::Ending::part_saved,
                     saved.shelf().failed(job_.experiment.replicates()).within(goal.tasks).size()};
  }
  Merged merged;
  try {
    merged = merge(saved, goal.tasks, provenance_of(layout_, tally_, watch_.seconds()), faults_,
                   std::move(head_start_));
  } catch (const Failure& failure) {
    fail_resumably(failure.what());
  }
  if (merged.ending == Merged::Ending::stopped) {
    tally_.stopped_by = stop_signal();
    return stop(total, total);
  }
  if (merged.ending == Merged::Ending::retry) {
    ++setbacks_;
    last_computed_ = {};
    return std::nullopt;
  }
  warn_of_imprecision(goal);
  inform(fmt::format("wrote {}: {} in {} on {} with {}", job_.output.string(),
                     counted(total, "replicate"), duration_text(watch_.seconds()),
                     counted(layout_.ranks.size(), "rank"), counted(layout_.threads(), "thread")));
  return RunResult{RunResult::Ending::written, merged.failed};
}

RunResult Leader::stop(std::uint64_t saved, std::uint64_t total) const {
  say(fmt::format("stopped by {} with {} of {} saved in {}; the same command resumes",
                  tally_.stopped_by, saved, counted(total, "replicate"), folder_.path().string()));
  return {RunResult::Ending::stopped};
}

void Leader::inform(const std::string& line) const {
  if (!job_.quiet) say(line);
}

}  // namespace bracon::ensemble
