#include "ensemble/storage/part_writer.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "ensemble/machine.hpp"
#include "ensemble/storage/part.hpp"

namespace bracon::ensemble {
namespace {

constexpr std::size_t small_part_bytes = 1 << 20;
constexpr std::size_t most_unsaved_bytes = 16 << 20;
/// The wait doubles from this up to the interval, so that `status` soon has something to show.
constexpr double first_save_seconds = 2;

}  // namespace

PartWriter::PartWriter(PartsFolder folder, std::string run_id, std::uint64_t stride,
                       double interval, CheckpointStore& checkpoints)
    : folder_(std::move(folder)),
      run_id_(std::move(run_id)),
      stride_(stride),
      checkpoints_(checkpoints),
      timer_([this, interval] { save_periodically(interval); }) {}

PartWriter::~PartWriter() { stop_timer(); }

void PartWriter::add(std::uint64_t task, Record& record) {
  PackedRecord packed{task, record.outcome == Outcome::failed, pack(record)};
  std::unique_lock lock(mutex_);
  fresh_bytes_ += packed.bytes.size();
  fresh_.push_back(std::move(packed));
  if (fresh_bytes_ < most_unsaved_bytes) return;
  lock.unlock();
  save(true, most_unsaved_bytes);
}

void PartWriter::save_soon() {
  const std::lock_guard lock(mutex_);
  hurried_ = true;
  wake_.notify_one();
}

std::string PartWriter::error() {
  const std::lock_guard lock(mutex_);
  return error_;
}

void PartWriter::finish(bool merged_at_once) {
  stop_timer();
  save(!merged_at_once || saved_any_);
}

void PartWriter::stop_timer() {
  if (!timer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  timer_.join();
}

void PartWriter::save_periodically(double interval) {
  for (double pause = first_save_seconds;; pause *= 2) {
    pause = std::min(pause, interval);
    std::unique_lock lock(mutex_);
    wake_.wait_for(lock, Seconds(pause), [&] { return hurried_ || closing_; });
    if (closing_) return;
    hurried_ = false;
    lock.unlock();
    try {
      save(true);
    } catch (const std::exception& failure) {
      lock.lock();
      error_ = failure.what();
      return;
    }
  }
}

void PartWriter::save(bool sync, std::size_t least_bytes) {
  const std::lock_guard writing(writing_);
  std::vector<PackedRecord> taken;
  {
    const std::lock_guard lock(mutex_);
    if (fresh_bytes_ < least_bytes) return;  // another thread saw to it first
    taken.swap(fresh_);
    fresh_bytes_ = 0;
  }
  unwritten_ = unwritten_ || !taken.empty();
  if (!unwritten_) return;
  std::move(taken.begin(), taken.end(), std::back_inserter(next_part_));
  std::sort(next_part_.begin(), next_part_.end(),
            [](const PackedRecord& a, const PackedRecord& b) { return a.task < b.task; });

  if (sync && !saved_any_) folder_.sync_manifest();
  const std::filesystem::path path = folder_.path() / (run_id_ + "-" + unique_name() + ".part");
  folder_.write(path, [&](TemporaryFile& file) {
    write_part(file, stride_, next_part_);
    if (sync) file.sync();
  });
  unwritten_ = false;
  saved_any_ = true;
  if (!small_part_.empty()) discard(small_part_);
  small_part_ = path;

  TaskSet saved;
  std::size_t bytes = 0;
  for (const PackedRecord& record : next_part_) {
    saved.add({record.task, record.task + 1});
    bytes += record.bytes.size();
  }
  if (sync) checkpoints_.remove(saved);
  if (bytes >= small_part_bytes) {
    next_part_.clear();
    small_part_.clear();
  }
}

}  // namespace bracon::ensemble
