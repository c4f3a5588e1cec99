// A task is one replicate of one scenario, numbered scenario * Experiment::replicates() +
// replicate.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>

#include "bracon/core/archive.hpp"
#include "bracon/experiment/experiment.hpp"

namespace bracon::ensemble {

struct TaskRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  bool operator==(const TaskRange&) const = default;
};

/// Tasks as ordered ranges, so that a billion in a row cost no more memory than one.
class TaskSet {
 public:
  TaskSet() = default;
  explicit TaskSet(TaskRange range) { add(range); }

  bool empty() const { return size_ == 0; }
  std::uint64_t size() const { return size_; }
  bool contains(std::uint64_t task) const;
  /// No two of them overlap or touch.
  const std::deque<TaskRange>& ranges() const { return ranges_; }

  /// Fastest in ascending order.
  void add(TaskRange range);
  void add(const TaskSet& other);
  /// The set must not be empty.
  std::uint64_t take_first();
  /// Takes all, if there are fewer.
  TaskSet take_first(std::uint64_t count);

  TaskSet without(const TaskSet& other) const;
  TaskSet within(const TaskSet& other) const { return without(without(other)); }

  void state(Archive& archive);
  bool operator==(const TaskSet&) const = default;

 private:
  std::deque<TaskRange> ranges_;
  std::uint64_t size_ = 0;
};

/// The first `replicates` of every scenario.
TaskSet all_tasks(const Experiment& experiment);

/// Shares all tasks among the `parts` jobs of an array, counted from 1: in turn and in small
/// blocks, so that costly scenarios are shared. With [precision] a scenario stays in one job,
/// which alone can tell when it is finished.
void distribute_to_parts(const Experiment& experiment, std::uint64_t parts,
                         const std::function<void(std::uint64_t part, TaskRange range)>& give);

/// The memory of one replicate, at its greatest over a sample of scenarios; 0 if not known.
double replicate_bytes(const Experiment& experiment);

}  // namespace bracon::ensemble
