#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/store/result_file.hpp"
#include "ensemble/faults.hpp"
#include "ensemble/folder.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// A result in the making, in the folder of the parts. It takes the records of `tasks` in order.
class ResultDraft {
 public:
  ResultDraft(const Folder& folder, const Experiment& experiment, const TaskSet& tasks);

  /// The tasks that it still lacks.
  const TaskSet& left() const { return left_; }
  /// Passes over a record that it does not lack. Returns false if it lacks an earlier one.
  bool add(const Record& record);
  /// The first few.
  const std::vector<Fault>& faults() const { return faults_; }
  std::uint64_t failed() const { return failed_; }

  /// Once nothing is left: completes the file and waits for the disk.
  Draft& finish(const Provenance& provenance);

 private:
  std::uint64_t stride_;
  TaskSet left_;
  std::vector<Fault> faults_;
  std::uint64_t failed_ = 0;
  Draft draft_;
  std::optional<ResultWriter> writer_;
};

}  // namespace bracon::ensemble
