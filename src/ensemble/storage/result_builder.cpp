#include "ensemble/storage/result_builder.hpp"

#include <algorithm>

#include "ensemble/storage/build_identity.hpp"
#include "ensemble/storage/provenance_keys.hpp"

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

ResultBuilder::ResultBuilder(const PartsFolder& folder, const Experiment& experiment,
                             const TaskSet& tasks)
    : stride_(experiment.replicates()),
      left_(tasks),
      file_(folder.path()),
      writer_(std::in_place, file_.path(), experiment, longest_scenario(tasks, stride_)) {}

bool ResultBuilder::add(const Record& record) {
  const std::uint64_t task = record.scenario * stride_ + record.replicate;
  if (!left_.contains(task)) return true;
  if (left_.ranges().front().begin != task) return false;
  writer_->add(record);
  left_.take_first();
  if (record.outcome == Outcome::failed && ++failed_ <= FailureLog::most_named) {
    failures_.push_back(FailedReplicate::of(record));
  }
  return true;
}

TemporaryFile& ResultBuilder::finish(const Provenance& provenance) {
  credit_revisions(*writer_, provenance.at(provenance_key::draws));
  writer_->finish(provenance);
  writer_.reset();
  file_.sync();
  return file_;
}

}  // namespace bracon::ensemble
