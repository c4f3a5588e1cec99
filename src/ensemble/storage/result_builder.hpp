#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/store/result_file.hpp"
#include "ensemble/storage/files.hpp"
#include "ensemble/storage/parts_folder.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// A result in the making, in the folder of the parts. It takes the records of `tasks` in order.
class ResultBuilder {
 public:
  ResultBuilder(const PartsFolder& folder, const Experiment& experiment, const TaskSet& tasks);

  /// The tasks that it still lacks.
  const TaskSet& left() const { return left_; }
  /// Passes over a record that it does not lack. Returns false if it lacks an earlier one.
  bool add(const Record& record);
  /// The first few.
  const std::vector<FailedReplicate>& failures() const { return failures_; }
  std::uint64_t failed() const { return failed_; }

  /// Once nothing is left: completes the file and waits for the disk.
  TemporaryFile& finish(const Provenance& provenance);

 private:
  std::uint64_t stride_;
  TaskSet left_;
  std::vector<FailedReplicate> failures_;
  std::uint64_t failed_ = 0;
  TemporaryFile file_;
  std::optional<ResultWriter> writer_;
};

}  // namespace bracon::ensemble
