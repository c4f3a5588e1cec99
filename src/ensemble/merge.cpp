#include "ensemble/merge.hpp"

#include <algorithm>

#include "ensemble/claim.hpp"
#include "ensemble/signals.hpp"

namespace bracon::ensemble {
namespace {

struct MergeInterrupted {
  Merged::Ending ending;
};

std::uint64_t longest_scenario(const TaskSet& tasks, std::uint64_t stride) {
  std::uint64_t longest = 0;
  for (const TaskRange range : tasks.ranges()) {
    longest = std::max(longest, std::min(stride, range.end - range.begin / stride * stride));
  }
  return longest;
}

/// Returns the number of failed replicates.
std::uint64_t write_result(const std::filesystem::path& path, SavedWork& saved,
                           const TaskSet& tasks, Provenance& provenance, FaultLog& faults) {
  const Stopwatch watch;
  const Experiment& experiment = saved.experiment();
  const std::uint64_t stride = experiment.replicates();
  ResultWriter writer(path, experiment, longest_scenario(tasks, stride));
  TaskSet left = tasks;
  std::uint64_t failed = 0;
  const auto add = [&](const Record& record) {
    if (!stop_signal().empty()) throw MergeInterrupted{Merged::Ending::stopped};
    const std::uint64_t task = record.scenario * stride + record.replicate;
    if (!left.contains(task)) return;  // computed ahead of a decision on precision
    if (left.take_first() != task) throw MergeInterrupted{Merged::Ending::retry};
    writer.add(record);
    if (record.outcome != Outcome::failed) return;
    ++failed;
    faults.name(Fault::of(record));
  };
  for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
    saved.for_each_record(scenario, add, ResultReader::Snapshots::read);
  }
  if (!left.empty()) throw MergeInterrupted{Merged::Ending::retry};

  provenance[fact::draws] = saved.manifest().draws;
  provenance[fact::program] = saved.manifest().program;
  provenance[fact::finished] = std::to_string(tasks.size());
  provenance[fact::failed] = std::to_string(failed);
  provenance["parts_merged"] = std::to_string(saved.shelf().size());
  provenance["merge_seconds"] = std::to_string(watch.seconds());
  writer.finish(provenance);
  return failed;
}

bool taken_over(const SavedWork& saved) {
  const std::optional<Manifest> manifest = saved.folder().read_manifest();
  return saved.outdated() || !manifest || manifest->lineage != saved.manifest().lineage ||
         manifest->experiment != saved.manifest().experiment;
}

}  // namespace

Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FaultLog& faults) {
  const Folder& folder = saved.folder();
  folder.remove_abandoned_drafts();
  Merged merged;
  try {
    Draft draft(folder.path());
    merged.failed = write_result(draft.path(), saved, tasks, provenance, faults);
    draft.sync();
    if (taken_over(saved)) return {Merged::Ending::retry};
    draft.publish(folder.result());
  } catch (const MergeInterrupted& interruption) {
    if (!saved.shelf().damaged().empty()) {
      saved.shelf().verify(tasks, saved.experiment().replicates());
    }
    set_aside_damaged(saved.shelf());
    return {interruption.ending};
  } catch (const Failure&) {
    if (taken_over(saved)) return {Merged::Ending::retry};
    throw;
  }
  folder.remove();
  return merged;
}

std::uint64_t faults_in_result(SavedWork& saved, FaultLog& faults) {
  if (fact_of(*saved.result(), fact::failed) == "0") return 0;
  std::uint64_t failed = 0;
  for (std::uint64_t scenario = 0; scenario < saved.experiment().scenario_count(); ++scenario) {
    saved.for_each_record(scenario, [&](const Record& record) {
      if (record.outcome != Outcome::failed) return;
      ++failed;
      faults.name(Fault::of(record));
    });
  }
  return failed;
}

}  // namespace bracon::ensemble
