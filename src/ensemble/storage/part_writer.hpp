#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "ensemble/storage/checkpoint_store.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

struct PackedRecord;

/// Turns one rank's finished records into parts, on a thread of its own. A small part is replaced
/// by the next, which holds its records too, so files number about one per rank and megabyte.
class PartWriter {
 public:
  /// No record waits longer than `interval` seconds for its part to be begun.
  PartWriter(PartsFolder folder, std::string run_id, std::uint64_t stride, double interval,
             CheckpointStore& checkpoints);
  ~PartWriter();
  PartWriter(const PartWriter&) = delete;
  PartWriter& operator=(const PartWriter&) = delete;

  /// For any thread. Waits for the disk if too much is unsaved.
  void add(std::uint64_t task, Record& record);
  /// Does not wait for the interval to pass, nor for the disk.
  void save_soon();
  /// Why the last timed save failed; empty if none has.
  std::string error();
  /// Saves the rest. A run that is merged at once, and is too short to have saved anything yet,
  /// need not wait for the disk twice.
  void finish(bool merged_at_once);

 private:
  void save_periodically(double interval);
  void stop_timer();
  void save(bool sync, std::size_t least_bytes = 0);

  PartsFolder folder_;
  std::string run_id_;
  std::uint64_t stride_;
  CheckpointStore& checkpoints_;

  std::mutex writing_;                   ///< guards the next four
  std::vector<PackedRecord> next_part_;  ///< begins with the records of `small_part_`
  std::filesystem::path small_part_;
  bool unwritten_ = false;
  bool saved_any_ = false;

  std::mutex mutex_;  ///< guards the rest
  std::condition_variable wake_;
  std::vector<PackedRecord> fresh_;
  std::size_t fresh_bytes_ = 0;
  bool hurried_ = false;
  bool closing_ = false;
  std::string error_;
  std::thread timer_;
};

}  // namespace bracon::ensemble
