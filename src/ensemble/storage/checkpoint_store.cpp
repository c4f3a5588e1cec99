#include "ensemble/storage/checkpoint_store.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/storage/files.hpp"

namespace bracon::ensemble {

double ReplicatePosition::share() const {
  const auto steps = static_cast<double>(steps_since);
  return (static_cast<double>(times) + steps / (steps + 1000)) / static_cast<double>(all_times);
}

CheckpointStore::CheckpointStore(PartsFolder folder, std::string run_id, std::uint64_t stride)
    : folder_(std::move(folder)), run_id_(std::move(run_id)), stride_(stride) {}

std::filesystem::path CheckpointStore::path(std::uint64_t task) const {
  return folder_.path() /
         fmt::format("{}-{}-{}.checkpoint", run_id_, task / stride_, task % stride_);
}

TaskSet CheckpointStore::list() const {
  TaskSet tasks;
  for (const std::filesystem::path& found : folder_.list(run_id_, ".checkpoint")) {
    const std::string name = found.filename().string();
    char* rest = nullptr;
    const std::uint64_t scenario = std::strtoull(&name[run_id_.size() + 1], &rest, 10);
    if (*rest != '-') continue;
    const std::uint64_t task = scenario * stride_ + std::strtoull(rest + 1, nullptr, 10);
    if (path(task) == found) tasks.add({task, task + 1});
  }
  return tasks;
}

void CheckpointStore::expect(const TaskSet& tasks) {
  const std::lock_guard lock(mutex_);
  for (TaskSet left = tasks; !left.empty();) known_.insert(left.take_first());
}

CheckpointStore::Restored CheckpointStore::restore(std::uint64_t task, Replicate& replicate,
                                                   ReplicatePosition& position) {
  if (const std::lock_guard lock(mutex_); !known_.contains(task)) return Restored::nothing;
  try {
    InputFile file(path(task));
    const auto saved = unpack<ReplicatePosition>(file.read_frame());
    const Bytes state = file.read_frame();
    Archive archive = Archive::restoring(state);
    replicate.state(archive);
    if (archive.bytes_left() != 0) throw Damaged("it holds more than the model reads");
    position = saved;
    return Restored::all;
  } catch (const FileError& error) {
    if (error.gone()) return Restored::nothing;
    throw;
  } catch (const std::exception& error) {
    say(fmt::format("{} is damaged ({}); its replicate starts again", path(task).string(),
                    printable(error.what())));
    discard(path(task));
    return Restored::damaged;
  }
}

void CheckpointStore::save(std::uint64_t task, Replicate& replicate, ReplicatePosition position) {
  Bytes state;
  try {
    state = pack(replicate);
  } catch (const std::exception& error) {
    // Failing the replicate would make its outcome depend on when checkpoints fall.
    say(fmt::format("scenario {}, replicate {} has no checkpoint: {}", task / stride_,
                    task % stride_, printable(error.what())));
    return;
  }
  if (!manifest_synced_.exchange(true)) folder_.sync_manifest();
  folder_.write(path(task), [&](TemporaryFile& file) {
    file.write_frame(pack(position));
    file.write_frame(state);
    file.sync();
  });
  const std::lock_guard lock(mutex_);
  known_.insert(task);
}

void CheckpointStore::remove(const TaskSet& finished) {
  for (const TaskRange range : finished.ranges()) {
    std::unique_lock lock(mutex_);
    const std::vector<std::uint64_t> spent(known_.lower_bound(range.begin),
                                           known_.lower_bound(range.end));
    for (const std::uint64_t task : spent) known_.erase(task);
    lock.unlock();
    for (const std::uint64_t task : spent) discard(path(task));
  }
}

double CheckpointStore::share(std::uint64_t task) const {
  try {
    return unpack<ReplicatePosition>(InputFile(path(task)).read_frame()).share();
  } catch (const Failure&) {
    return 0;
  }
}

}  // namespace bracon::ensemble
