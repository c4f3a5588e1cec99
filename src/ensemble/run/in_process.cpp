#include "bracon/ensemble/in_process.hpp"

#include <map>
#include <mutex>
#include <utility>

#include "ensemble/machine.hpp"
#include "ensemble/scheduler.hpp"
#include "ensemble/tasks.hpp"

namespace bracon {

std::vector<Record> run_in_process(const Experiment& experiment, int threads) {
  const ensemble::ThreadAllocation allocation = ensemble::allocate_threads(
      threads > 0 ? std::optional(threads) : std::nullopt, ensemble::replicate_bytes(experiment));
  std::mutex mutex;
  std::map<std::uint64_t, Record> by_task;
  ensemble::ThreadPool pool(experiment, allocation, [&](std::uint64_t task, Record& record) {
    const std::lock_guard lock(mutex);
    by_task.emplace(task, std::move(record));
  });
  const ensemble::RecordSource source = [&](std::uint64_t scenario, const auto& visit) {
    for (auto held = by_task.lower_bound(scenario * experiment.replicates());
         held != by_task.end() && held->second.scenario == scenario; ++held) {
      visit(held->second);
    }
  };

  const ensemble::TaskSet all = ensemble::all_tasks(experiment);
  ensemble::TaskSet goal;
  for (ensemble::TaskSet unstarted = all;;) {
    goal = ensemble::find_goal(experiment, source, all, allocation.slots).tasks;
    const ensemble::TaskSet missing = goal.within(unstarted);
    if (missing.empty()) break;
    unstarted = unstarted.without(missing);
    pool.add(missing);
    pool.wait_until_idle();
  }
  std::vector<Record> records;
  records.reserve(goal.size());
  while (!goal.empty()) records.push_back(std::move(by_task.extract(goal.take_first()).mapped()));
  return records;
}

}  // namespace bracon
