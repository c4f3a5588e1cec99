// The saved state of replicates that are under way, a file for each.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <set>
#include <string>

#include "bracon/model/replicate.hpp"
#include "ensemble/storage/parts_folder.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// How far a replicate has come.
struct ReplicatePosition {
  std::uint64_t times = 0;        ///< recorded so far
  std::uint64_t all_times = 1;    ///< of a replicate that runs to the end
  std::uint64_t steps_since = 0;  ///< calls of `advance` since the last recorded time

  /// Below 1, and greater after every call of `advance`.
  double share() const;
};

/// Safe on many threads, each with tasks of its own.
class CheckpointStore {
 public:
  CheckpointStore(PartsFolder folder, std::string run_id, std::uint64_t stride);

  /// The tasks that have a checkpoint in the folder.
  TaskSet list() const;
  /// Only these are looked for by `restore`, which spares a file operation for every replicate.
  void expect(const TaskSet& tasks);

  enum class Restored { nothing, all, damaged };
  /// A damaged checkpoint is named, and leaves `replicate` unusable.
  Restored restore(std::uint64_t task, Replicate& replicate, ReplicatePosition& position);
  void save(std::uint64_t task, Replicate& replicate, ReplicatePosition position);
  /// To be called once their records are safe.
  void remove(const TaskSet& finished);

  /// ReplicatePosition::share of a checkpoint; 0 if it cannot be read.
  double share(std::uint64_t task) const;

 private:
  std::filesystem::path path(std::uint64_t task) const;

  PartsFolder folder_;
  std::string run_id_;
  std::uint64_t stride_;
  std::atomic<bool> manifest_synced_ = false;
  std::mutex mutex_;
  std::set<std::uint64_t> known_;
};

}  // namespace bracon::ensemble
