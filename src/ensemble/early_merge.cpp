#include "ensemble/early_merge.hpp"

#include <algorithm>
#include <utility>

#include "ensemble/hardware.hpp"
#include "ensemble/timing.hpp"

namespace bracon::ensemble {

EarlyMerge::EarlyMerge(const Folder& folder, const std::string& lineage,
                       const Experiment& experiment, double pause)
    : thread_([this, folder, lineage, experiment, pause] {
        unpin_this_thread();
        try {
          follow(folder, lineage, experiment, pause);
        } catch (const std::exception&) {
          draft_.reset();
        }
      }) {}

EarlyMerge::~EarlyMerge() { take(); }

std::unique_ptr<ResultDraft> EarlyMerge::take() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
  return std::move(draft_);
}

void EarlyMerge::follow(const Folder& folder, const std::string& lineage,
                        const Experiment& experiment, double pause) {
  Shelf shelf(folder, lineage);
  for (double scan_seconds = 0;;) {
    std::unique_lock lock(mutex_);
    const Seconds wait(std::max(pause, 4 * scan_seconds));
    if (wake_.wait_for(lock, wait, [&] { return closing_.load(); })) return;
    lock.unlock();
    const Stopwatch scanning;
    shelf.scan();
    scan_seconds = scanning.seconds();
    if (shelf.size() == 0) continue;
    if (!draft_) draft_ = std::make_unique<ResultDraft>(folder, experiment, all_tasks(experiment));
    add_what_is_ready(shelf, experiment.replicates());
  }
}

void EarlyMerge::add_what_is_ready(Shelf& shelf, std::uint64_t stride) {
  constexpr std::uint64_t records_between_looks = 4096;
  TaskSet ready = shelf.tasks(stride).within(draft_->left());
  while (!closing_ && !ready.empty() &&
         ready.ranges().front().begin == draft_->left().ranges().front().begin) {
    const TaskRange next = ready.ranges().front();
    const std::uint64_t first = next.begin % stride;
    const std::uint64_t count =
        std::min({next.end - next.begin, stride - first, records_between_looks});
    TaskRange replicates{first, first + count};
    const auto add = [&](const Record& record) { draft_->add(record); };
    if (!shelf.read(next.begin / stride, replicates, add)) return;
    ready.take_first(count);
  }
}

}  // namespace bracon::ensemble
