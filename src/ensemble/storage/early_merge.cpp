#include "ensemble/storage/early_merge.hpp"

#include <algorithm>
#include <utility>

#include "ensemble/machine.hpp"
#include "ensemble/storage/part_store.hpp"
#include "ensemble/storage/result_builder.hpp"

namespace bracon::ensemble {

EarlyMerge::EarlyMerge(const PartsFolder& folder, const std::string& run_id,
                       const Experiment& experiment, double pause)
    : thread_([this, folder, run_id, experiment, pause] {
        unpin_this_thread();
        try {
          merge_periodically(folder, run_id, experiment, pause);
        } catch (const std::exception&) {
          builder_.reset();
        }
      }) {}

EarlyMerge::~EarlyMerge() { stop(); }

void EarlyMerge::stop() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

std::unique_ptr<ResultBuilder> EarlyMerge::take() {
  stop();
  return std::move(builder_);
}

void EarlyMerge::merge_periodically(const PartsFolder& folder, const std::string& run_id,
                                    const Experiment& experiment, double pause) {
  PartStore parts(folder, run_id);
  for (double scan_seconds = 0;;) {
    std::unique_lock lock(mutex_);
    const Seconds wait(std::max(pause, 4 * scan_seconds));
    if (wake_.wait_for(lock, wait, [&] { return closing_.load(); })) return;
    lock.unlock();
    const Stopwatch scanning;
    parts.scan();
    scan_seconds = scanning.seconds();
    if (parts.size() == 0) continue;
    if (!builder_)
      builder_ = std::make_unique<ResultBuilder>(folder, experiment, all_tasks(experiment));
    add_what_is_ready(parts, experiment.replicates());
  }
}

void EarlyMerge::add_what_is_ready(PartStore& parts, std::uint64_t stride) {
  constexpr std::uint64_t records_between_looks = 4096;
  TaskSet ready = parts.tasks(stride).within(builder_->left());
  while (!closing_ && !ready.empty() &&
         ready.ranges().front().begin == builder_->left().ranges().front().begin) {
    const TaskRange next = ready.ranges().front();
    const std::uint64_t first = next.begin % stride;
    const std::uint64_t count =
        std::min({next.end - next.begin, stride - first, records_between_looks});
    TaskRange replicates{first, first + count};
    const auto add = [&](const Record& record) { builder_->add(record); };
    if (!parts.read(next.begin / stride, replicates, add)) return;
    ready.take_first(count);
  }
}

}  // namespace bracon::ensemble
