#include "ensemble/result_draft.hpp"

#include <algorithm>

namespace bracon::ensemble {
namespace {

std::uint64_t longest_scenario(const TaskSet& tasks, std::uint64_t stride) {
  std::uint64_t longest = 0;
  for (const TaskRange range : tasks.ranges()) {
    longest = std::max(longest, std::min(stride, range.end - range.begin / stride * stride));
  }
  return longest;
}

}  // namespace

ResultDraft::ResultDraft(const Folder& folder, const Experiment& experiment, const TaskSet& tasks)
    : stride_(experiment.replicates()),
      left_(tasks),
      draft_(folder.path()),
      writer_(std::in_place, draft_.path(), experiment, longest_scenario(tasks, stride_)) {}

bool ResultDraft::add(const Record& record) {
  const std::uint64_t task = record.scenario * stride_ + record.replicate;
  if (!left_.contains(task)) return true;
  if (left_.ranges().front().begin != task) return false;
  writer_->add(record);
  left_.take_first();
  if (record.outcome == Outcome::failed && ++failed_ <= FaultLog::most_named) {
    faults_.push_back(Fault::of(record));
  }
  return true;
}

Draft& ResultDraft::finish(const Provenance& provenance) {
  writer_->finish(provenance);
  writer_.reset();
  draft_.sync();
  return draft_;
}

}  // namespace bracon::ensemble
