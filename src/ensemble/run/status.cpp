#include <algorithm>

#include "ensemble/machine.hpp"
#include "ensemble/run.hpp"
#include "ensemble/run/missing.hpp"
#include "ensemble/storage.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {
namespace {

std::optional<double> seconds_since_save(const SavedWork& saved) {
  std::optional<double> least;
  for (const char* extension : {".part", ".checkpoint"}) {
    for (const auto& path : saved.folder().list(saved.manifest().run_id, extension)) {
      std::error_code error;
      const auto changed = std::filesystem::last_write_time(path, error);
      if (error) continue;
      const double age = std::max(0.0, Seconds(decltype(changed)::clock::now() - changed).count());
      least = std::min(least.value_or(age), age);
    }
  }
  return least;
}

}  // namespace

Status read_status(const std::filesystem::path& output, const Catalogue& catalogue) {
  SavedWork saved = SavedWork::open(output, catalogue);
  const Experiment& experiment = saved.experiment();
  Status status{.complete = saved.complete(),
                .model = experiment.model().description.name,
                .scenarios = experiment.scenario_count(),
                .failed = saved.failed_count_in_result(),
                .most = experiment.task_count()};
  if (status.complete) {
    status.finished = status.total = saved.finished_count_in_result();
    status.progress = static_cast<double>(status.finished);
    return status;
  }

  const TaskSet goal = saved.goal().tasks;
  const TaskSet finished = saved.finished();
  const TaskSet missing = goal.without(finished);
  status.total = goal.size();
  status.finished = goal.size() - missing.size();
  status.failed += saved.failed_in_parts().within(goal).size();
  status.parts = saved.part_count();
  status.progress = static_cast<double>(finished.size());
  const CheckpointStore checkpoints(saved.folder(), saved.manifest().run_id,
                                    experiment.replicates());
  for (TaskSet begun = checkpoints.list().without(finished); !begun.empty(); ++status.checkpoints) {
    status.progress += checkpoints.share(begun.take_first());
  }
  status.seconds_since_save = seconds_since_save(saved);
  for (TaskSet parts = unfinished_array_parts(saved, missing); !parts.empty();) {
    status.missing_array_parts.push_back(parts.take_first());
  }
  for (const auto& [path, cause] : saved.damaged_parts()) status.damaged.push_back(path.string());
  if (!missing.empty()) status.missing = describe_missing(saved, missing);
  return status;
}

}  // namespace bracon::ensemble
