#include "ensemble/run/missing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace bracon::ensemble {
namespace {

/// "3" or "3-7", as Slurm's --array takes them.
std::string span_text(std::uint64_t begin, std::uint64_t end) {
  return end == begin + 1 ? std::to_string(begin) : fmt::format("{}-{}", begin, end - 1);
}

/// Names the first log that `submit` had Slurm write for one of `parts`, if there is one.
std::string advice_under_slurm(const std::filesystem::path& result, TaskSet parts) {
  std::string logs = "their logs";
  while (!parts.empty()) {
    const std::string log = fmt::format("{}.{}.log", result.string(), parts.take_first());
    if (std::error_code error; !std::filesystem::exists(log, error)) continue;
    logs = parts.empty() ? log : log + " and so on";
    break;
  }
  return fmt::format(
      "If Slurm jobs ran them and have ended, see why in {}, then submit the array again.", logs);
}

}  // namespace

TaskSet unfinished_array_parts(const SavedWork& saved, const TaskSet& missing) {
  TaskSet parts;
  if (saved.manifest().array_parts == 0) return parts;
  auto gap = missing.ranges().begin();
  distribute_to_parts(saved.experiment(), saved.manifest().array_parts,
                      [&](std::uint64_t part, TaskRange given) {
                        while (gap != missing.ranges().end() && gap->end <= given.begin) ++gap;
                        if (gap != missing.ranges().end() && gap->begin < given.end) {
                          parts.add({part, part + 1});
                        }
                      });
  return parts;
}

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

  const TaskSet parts = unfinished_array_parts(saved, missing);
  if (parts.empty()) return text + "The command that began the run computes them.";
  std::string list;
  for (const TaskRange range : parts.ranges()) {
    list += (list.empty() ? "" : ",") + span_text(range.begin, range.end);
  }
  const std::uint64_t count = saved.manifest().array_parts;
  return text + fmt::format("They belong to part{} {} of {}, which --part {}/{}{} computes.\n{}",
                            parts.size() == 1 ? "" : "s", list, count, parts.ranges().front().begin,
                            count, parts.size() == 1 ? "" : " and so on",
                            advice_under_slurm(saved.folder().result(), parts));
}

}  // namespace bracon::ensemble
