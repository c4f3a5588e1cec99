#include "ensemble/merge.hpp"

#include "ensemble/claim.hpp"
#include "ensemble/signals.hpp"

namespace bracon::ensemble {
namespace {

struct MergeInterrupted {
  Merged::Ending ending;
};

void add_the_rest(ResultDraft& draft, SavedWork& saved) {
  const auto add = [&](const Record& record) {
    if (!stop_signal().empty()) throw MergeInterrupted{Merged::Ending::stopped};
    if (!draft.add(record)) throw MergeInterrupted{Merged::Ending::retry};
  };
  const std::uint64_t stride = saved.experiment().replicates();
  while (!draft.left().empty()) {
    const std::uint64_t next = draft.left().ranges().front().begin;
    saved.for_each_record(next / stride, add, ResultReader::Snapshots::read, next % stride);
    if (draft.left().contains(next)) throw MergeInterrupted{Merged::Ending::retry};
  }
}

bool taken_over(const SavedWork& saved) {
  const std::optional<Manifest> manifest = saved.folder().read_manifest();
  return saved.outdated() || !manifest || manifest->lineage != saved.manifest().lineage ||
         manifest->experiment != saved.manifest().experiment;
}

}  // namespace

Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FaultLog& faults,
             std::unique_ptr<ResultDraft> draft) {
  const Folder& folder = saved.folder();
  folder.remove_abandoned_drafts();
  Merged merged;
  try {
    if (!draft) draft = std::make_unique<ResultDraft>(folder, saved.experiment(), tasks);
    provenance["replicates_merged_early"] = std::to_string(tasks.size() - draft->left().size());
    add_the_rest(*draft, saved);
    for (const Fault& fault : draft->faults()) faults.name(fault);
    merged.failed = draft->failed();
    provenance[fact::draws] = saved.manifest().draws;
    provenance[fact::program] = saved.manifest().program;
    provenance[fact::finished] = std::to_string(tasks.size());
    provenance[fact::failed] = std::to_string(merged.failed);
    Draft& file = draft->finish(provenance);
    if (taken_over(saved)) return {Merged::Ending::retry};
    file.publish(folder.result());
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
  draft.reset();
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
