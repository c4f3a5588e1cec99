#include "ensemble/status.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "ensemble/checkpoints.hpp"
#include "ensemble/precision.hpp"
#include "ensemble/saved_work.hpp"
#include "ensemble/timing.hpp"

namespace bracon::ensemble {
namespace {

std::uint64_t count_in_result(const SavedWork& saved, const char* name) {
  if (saved.result() == nullptr) return 0;
  return std::strtoull(fact_of(*saved.result(), name).c_str(), nullptr, 10);
}

TaskSet owing_array_parts(const SavedWork& saved, const TaskSet& missing) {
  TaskSet parts;
  if (saved.manifest().array_parts == 0) return parts;
  auto gap = missing.ranges().begin();
  deal_to_parts(saved.experiment(), saved.manifest().array_parts,
                [&](std::uint64_t part, TaskRange dealt) {
                  while (gap != missing.ranges().end() && gap->end <= dealt.begin) ++gap;
                  if (gap != missing.ranges().end() && gap->begin < dealt.end) {
                    parts.add({part, part + 1});
                  }
                });
  return parts;
}

/// "3" or "3-7", as Slurm's --array takes them.
std::string span_text(std::uint64_t begin, std::uint64_t end) {
  return end == begin + 1 ? std::to_string(begin) : fmt::format("{}-{}", begin, end - 1);
}

std::optional<double> seconds_since_save(const SavedWork& saved) {
  std::optional<double> least;
  for (const char* extension : {".part", ".checkpoint"}) {
    for (const auto& path : saved.folder().list(saved.manifest().lineage, extension)) {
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

std::string describe_missing(const SavedWork& saved, const TaskSet& missing) {
  const std::uint64_t stride = saved.experiment().replicates();
  std::string text;
  TaskSet left = missing;
  for (int lines = 0; lines < 5 && !left.empty(); ++lines) {
    const TaskRange range = left.ranges().front();
    const std::uint64_t first = range.begin % stride;
    const std::uint64_t count = std::min(range.end - range.begin, stride - first);
    text += fmt::format("  scenario {}, replicate{} {}\n", range.begin / stride,
                        count == 1 ? "" : "s", span_text(first, first + count));
    left.take_first(count);
  }
  if (!left.empty()) text += fmt::format("  and {} more\n", left.size());

  const TaskSet parts = owing_array_parts(saved, missing);
  if (parts.empty()) return text + "The command that began the run computes them.";
  std::string list;
  for (const TaskRange range : parts.ranges()) {
    list += (list.empty() ? "" : ",") + span_text(range.begin, range.end);
  }
  const std::uint64_t count = saved.manifest().array_parts;
  return text + fmt::format("They belong to part{} {} of {}, which --part {}/{}{} computes.",
                            parts.size() == 1 ? "" : "s", list, count, parts.ranges().front().begin,
                            count, parts.size() == 1 ? "" : " and so on");
}

Status read_status(const std::filesystem::path& output, const Catalogue& catalogue) {
  SavedWork saved = SavedWork::open(output, catalogue);
  const Experiment& experiment = saved.experiment();
  Status status{.complete = saved.complete(),
                .model = experiment.model().description.name,
                .scenarios = experiment.scenario_count(),
                .failed = count_in_result(saved, fact::failed),
                .most = experiment.task_count()};
  if (status.complete) {
    status.finished = status.total = count_in_result(saved, fact::finished);
    status.progress = static_cast<double>(status.finished);
    return status;
  }

  const TaskSet goal = find_goal(saved).tasks;
  const TaskSet finished = saved.finished();
  const TaskSet missing = goal.without(finished);
  status.total = goal.size();
  status.finished = goal.size() - missing.size();
  status.failed += saved.shelf().failed(experiment.replicates()).within(goal).size();
  status.parts = saved.shelf().size();
  status.progress = static_cast<double>(finished.size());
  const Checkpoints checkpoints(saved.folder(), saved.manifest().lineage, experiment.replicates());
  for (TaskSet begun = checkpoints.list().without(finished); !begun.empty(); ++status.checkpoints) {
    status.progress += checkpoints.share(begun.take_first());
  }
  status.seconds_since_save = seconds_since_save(saved);
  for (TaskSet parts = owing_array_parts(saved, missing); !parts.empty();) {
    status.missing_array_parts.push_back(parts.take_first());
  }
  for (const auto& [path, cause] : saved.shelf().damaged()) status.damaged.push_back(path.string());
  if (!missing.empty()) status.missing = describe_missing(saved, missing);
  return status;
}

}  // namespace bracon::ensemble
