#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/storage/part.hpp"
#include "ensemble/storage/parts_folder.hpp"

namespace bracon::ensemble {

/// All sound parts of a run, read as one ordered sequence. Runs may be adding and replacing
/// parts meanwhile. It holds their indexes and a few blocks, and opens one file at a time.
class PartStore {
 public:
  PartStore(PartsFolder folder, std::string run_id);

  /// Looks for new parts, and forgets those that are gone.
  void scan();
  /// Reads every block that starts with one of `tasks`, to find all damage at once.
  void verify(const TaskSet& tasks, std::uint64_t stride);
  std::size_t size() const { return parts_.size(); }
  /// The parts that were left out, each with the cause.
  const std::map<std::filesystem::path, std::string>& damaged() const { return damaged_; }

  /// Numbered for an experiment with `stride` replicates.
  TaskSet tasks(std::uint64_t stride) const;
  TaskSet failed(std::uint64_t stride) const;

  /// Visits those of a scenario's `replicates` that are here, in order and once each, and moves
  /// `replicates.begin` past each. Returns false if a part proved gone or damaged on the way;
  /// `scan` and call again.
  bool read(std::uint64_t scenario, TaskRange& replicates,
            const std::function<void(Record&)>& visit);

 private:
  struct Entry {
    const Part* part;
    const PartBlock* block;
    std::uint64_t first_scenario;
    std::uint64_t last_scenario;
    std::uint64_t reach;  ///< the greatest `last_scenario` up to this entry
  };
  /// What one block holds of one scenario.
  struct Piece {
    TaskRange replicates;
    std::size_t first_position;
    const Entry* entry;
  };

  void arrange();
  void turn_to(std::uint64_t scenario);
  /// Returns false if `reading` found the part gone or damaged.
  bool attempt(const std::filesystem::path& path, const std::function<void()>& reading);

  PartsFolder folder_;
  std::string run_id_;
  std::map<std::filesystem::path, Part> parts_;
  std::map<std::filesystem::path, std::string> damaged_;
  std::vector<Entry> entries_;  ///< by first scenario

  std::optional<std::uint64_t> scenario_;       ///< the one last read
  std::vector<Piece> pieces_;                   ///< of that scenario, by first replicate
  std::map<const Entry*, LoadedBlock> loaded_;  ///< those that also serve other scenarios
};

}  // namespace bracon::ensemble
