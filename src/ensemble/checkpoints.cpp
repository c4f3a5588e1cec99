#include "ensemble/checkpoints.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

#include "bracon/core/text.hpp"
#include "ensemble/messages.hpp"

namespace bracon::ensemble {

double Milestone::share() const {
  const auto steps = static_cast<double>(steps_since);
  return (static_cast<double>(times) + steps / (steps + 1000)) / static_cast<double>(all_times);
}

Checkpoints::Checkpoints(Folder folder, std::string lineage, std::uint64_t stride)
    : folder_(std::move(folder)), lineage_(std::move(lineage)), stride_(stride) {}

std::filesystem::path Checkpoints::path(std::uint64_t task) const {
  return folder_.path() /
         fmt::format("{}-{}-{}.checkpoint", lineage_, task / stride_, task % stride_);
}

TaskSet Checkpoints::list() const {
  TaskSet tasks;
  for (const std::filesystem::path& found : folder_.list(lineage_, ".checkpoint")) {
    const std::string name = found.filename().string();
    char* rest = nullptr;
    const std::uint64_t scenario = std::strtoull(&name[lineage_.size() + 1], &rest, 10);
    if (*rest != '-') continue;
    const std::uint64_t task = scenario * stride_ + std::strtoull(rest + 1, nullptr, 10);
    if (path(task) == found) tasks.add({task, task + 1});
  }
  return tasks;
}

void Checkpoints::expect(const TaskSet& tasks) {
  const std::lock_guard lock(mutex_);
  for (TaskSet left = tasks; !left.empty();) known_.insert(left.take_first());
}

Checkpoints::Restored Checkpoints::restore(std::uint64_t task, Replicate& replicate,
                                           Milestone& milestone) {
  if (const std::lock_guard lock(mutex_); !known_.contains(task)) return Restored::nothing;
  try {
    InputFile file(path(task));
    const auto saved = unpack<Milestone>(file.read_frame());
    const Bytes state = file.read_frame();
    Archive archive = Archive::restoring(state);
    replicate.state(archive);
    if (archive.bytes_left() != 0) throw Damaged("it holds more than the model reads");
    milestone = saved;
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

void Checkpoints::save(std::uint64_t task, Replicate& replicate, Milestone milestone) {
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
  folder_.write(path(task), [&](Draft& draft) {
    draft.write_frame(pack(milestone));
    draft.write_frame(state);
    draft.sync();
  });
  const std::lock_guard lock(mutex_);
  known_.insert(task);
}

void Checkpoints::remove(const TaskSet& finished) {
  for (const TaskRange range : finished.ranges()) {
    std::unique_lock lock(mutex_);
    const std::vector<std::uint64_t> spent(known_.lower_bound(range.begin),
                                           known_.lower_bound(range.end));
    for (const std::uint64_t task : spent) known_.erase(task);
    lock.unlock();
    for (const std::uint64_t task : spent) discard(path(task));
  }
}

double Checkpoints::share(std::uint64_t task) const {
  try {
    return unpack<Milestone>(InputFile(path(task)).read_frame()).share();
  } catch (const Failure&) {
    return 0;
  }
}

}  // namespace bracon::ensemble
