#include "ensemble/storage/merge.hpp"

#include "bracon/core/error.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/storage/provenance_keys.hpp"
#include "ensemble/storage/result_builder.hpp"

namespace bracon::ensemble {
namespace {

struct MergeInterrupted {
  Merged::Ending ending;
};

void add_the_rest(ResultBuilder& builder, SavedWork& saved) {
  const auto add = [&](const Record& record) {
    if (!stop_signal().empty()) throw MergeInterrupted{Merged::Ending::stopped};
    if (!builder.add(record)) throw MergeInterrupted{Merged::Ending::retry};
  };
  const std::uint64_t stride = saved.experiment().replicates();
  while (!builder.left().empty()) {
    const std::uint64_t next = builder.left().ranges().front().begin;
    saved.for_each_record(next / stride, add, ResultReader::Snapshots::read, next % stride);
    if (builder.left().contains(next)) throw MergeInterrupted{Merged::Ending::retry};
  }
}

bool taken_over(const SavedWork& saved) {
  const std::optional<Manifest> manifest = saved.folder().read_manifest();
  return saved.outdated() || !manifest || manifest->run_id != saved.manifest().run_id ||
         manifest->experiment != saved.manifest().experiment;
}

}  // namespace

Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FailureLog& failures,
             std::unique_ptr<EarlyMerge> early) {
  std::unique_ptr<ResultBuilder> builder = early ? early->take() : nullptr;
  const PartsFolder& folder = saved.folder();
  folder.remove_abandoned_files();
  Merged merged;
  try {
    if (!builder) builder = std::make_unique<ResultBuilder>(folder, saved.experiment(), tasks);
    provenance["replicates_merged_early"] = std::to_string(tasks.size() - builder->left().size());
    add_the_rest(*builder, saved);
    for (const FailedReplicate& failure : builder->failures()) failures.name(failure);
    merged.failed = builder->failed();
    provenance[provenance_key::draws] = saved.manifest().draws;
    provenance[provenance_key::program] = saved.manifest().program;
    provenance[provenance_key::finished] = std::to_string(tasks.size());
    provenance[provenance_key::failed] = std::to_string(merged.failed);
    TemporaryFile& file = builder->finish(provenance);
    if (taken_over(saved)) return {Merged::Ending::retry};
    file.publish(folder.result());
  } catch (const MergeInterrupted& interruption) {
    if (!saved.damaged_parts().empty()) {
      saved.verify_parts(tasks);
    }
    saved.set_aside_damaged_parts();
    return {interruption.ending};
  } catch (const Failure&) {
    if (taken_over(saved)) return {Merged::Ending::retry};
    throw;
  }
  builder.reset();
  folder.remove();
  return merged;
}

std::uint64_t failures_in_result(SavedWork& saved, FailureLog& failures) {
  if (provenance_value(*saved.result(), provenance_key::failed) == "0") return 0;
  std::uint64_t failed = 0;
  for (std::uint64_t scenario = 0; scenario < saved.experiment().scenario_count(); ++scenario) {
    saved.for_each_record(scenario, [&](const Record& record) {
      if (record.outcome != Outcome::failed) return;
      ++failed;
      failures.name(FailedReplicate::of(record));
    });
  }
  return failed;
}

}  // namespace bracon::ensemble
