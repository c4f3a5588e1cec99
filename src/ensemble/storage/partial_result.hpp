#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include "bracon/store/result_file.hpp"
#include "ensemble/storage/saved_work.hpp"

namespace bracon::ensemble {

/// A result that holds only some of its experiment's replicates. It appears whole or not at all.
class PartialResult {
 public:
  /// Throws InputError if it cannot be written, or if a file is in its way and not `force`, which
  /// is absent for a command that has no such flag.
  PartialResult(std::filesystem::path output, std::optional<bool> force);
  ~PartialResult();

  void write_replay(const Experiment& experiment, const Record& record, Provenance provenance);
  /// Whatever is finished of a run, by whichever build. Returns how many replicates that is.
  std::uint64_t write_finished(SavedWork& saved, Provenance provenance);

 private:
  void publish();

  std::filesystem::path output_;
  PartsFolder folder_;
  bool force_;
  std::unique_ptr<TemporaryFile> file_;
};

}  // namespace bracon::ensemble
