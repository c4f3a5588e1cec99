// How many replicates each scenario is to have. docs/running.md gives the rule.
#pragma once

#include <cstdint>
#include <functional>

#include "bracon/model/record.hpp"
#include "ensemble/tasks/task_set.hpp"

namespace bracon::ensemble {

/// Visits the finished replicates of a scenario in order.
using RecordSource =
    std::function<void(std::uint64_t scenario, const std::function<void(const Record&)>& visit)>;

struct Goal {
  /// If they are all finished, these make up the result. If not, they are the next to aim for, and
  /// may reach past where a scenario will stop.
  TaskSet tasks;
  /// Scenarios that reached `replicates` before the precision.
  std::uint64_t imprecise = 0;
};

/// The goal within `scope`, which under [precision] holds whole scenarios. `width`, the replicates
/// that can run at once, bears on how far an unfinished goal reaches, never on a finished one.
Goal find_goal(const Experiment& experiment, const RecordSource& source, const TaskSet& scope,
               std::uint64_t width);

void warn_of_imprecision(const Goal& goal);

}  // namespace bracon::ensemble
