#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

class SavedWork;

/// What is saved of a run. It is read from the disk alone, while the run goes on or after.
struct Status {
  bool complete = false;
  std::string model;
  std::uint64_t scenarios = 0;
  std::uint64_t finished = 0;
  std::uint64_t failed = 0;  ///< of those finished
  std::uint64_t total = 0;   ///< under [precision], as far as can be told yet
  std::uint64_t most = 0;    ///< the sum of `replicates`
  std::uint64_t parts = 0;
  std::uint64_t checkpoints = 0;
  /// Replicates saved, a checkpoint counting for its share of one. It grows with every save.
  double progress = 0;
  std::optional<double> seconds_since_save;
  std::vector<std::uint64_t> missing_array_parts;
  std::vector<std::string> damaged;
  std::string missing;  ///< describe_missing()
};

/// Throws InputError if there is neither a result nor a run.
Status read_status(const std::filesystem::path& output, const Catalogue& catalogue);

/// Indented lines that name the first missing replicates, and the jobs of an array that owe them.
std::string describe_missing(const SavedWork& saved, const TaskSet& missing);

}  // namespace bracon::ensemble
