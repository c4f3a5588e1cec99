#include <fmt/core.h>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/store/declaration.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/run.hpp"
#include "ensemble/run/missing.hpp"
#include "ensemble/storage.hpp"

namespace bracon::ensemble {

RunResult merge_parts(const std::filesystem::path& output, const Catalogue& catalogue, bool quiet) {
  catch_stop_signals();
  for (int attempt = 0; attempt < 5; ++attempt) {
    SavedWork saved = SavedWork::open(output, catalogue);
    FailureLog failures(command_line("run", output.string()));
    if (saved.complete()) {
      if (!quiet) say(output.string() + " is complete already");
      saved.folder().remove();
      return {RunResult::Ending::written, failures_in_result(saved, failures)};
    }
    require_model_code(saved.experiment(), output.string());
    const Goal goal = saved.goal();
    saved.set_aside_damaged_parts();
    if (const TaskSet missing = goal.tasks.without(saved.finished()); !missing.empty()) {
      throw Failure(fmt::format("{} cannot be merged yet: it lacks {} of {}\n{}", output.string(),
                                missing.size(), counted(goal.tasks.size(), "replicate"),
                                describe_missing(saved, missing)));
    }
    const Merged merged = merge(saved, goal.tasks, {{"hosts", host_name()}}, failures);
    if (merged.ending == Merged::Ending::retry) continue;
    if (merged.ending == Merged::Ending::stopped) {
      say(fmt::format("stopped by {}; the parts are kept", stop_signal()));
      return {RunResult::Ending::stopped};
    }
    warn_of_imprecision(goal);
    if (!quiet) {
      say(fmt::format("wrote {}: {}", output.string(), counted(goal.tasks.size(), "replicate")));
    }
    release_stop_signals();
    return {RunResult::Ending::written, merged.failed};
  }
  throw Failure(output.string() + ": other runs keep changing it; merge when they have ended");
}

void merge_finished(const std::filesystem::path& output, const std::filesystem::path& copy,
                    const Catalogue& catalogue, bool quiet) {
  SavedWork saved = SavedWork::open(output, catalogue);
  if (saved.complete()) {
    throw InputError(output.string() + " is a result already; --partial is for an unfinished run");
  }
  require_model_code(saved.experiment(), output.string());
  if (saved.finished().empty()) throw Failure(output.string() + " has no finished replicate yet");
  const std::uint64_t written =
      PartialResult(copy, std::nullopt).write_finished(saved, {{"hosts", host_name()}});
  for (const auto& [path, cause] : saved.damaged_parts()) {
    say(fmt::format("{} is damaged ({}) and is left out", path.string(), cause));
  }
  if (quiet) return;
  say(fmt::format("wrote {}: {} of {}", copy.string(), written,
                  counted(saved.experiment().task_count(), "replicate")));
}

}  // namespace bracon::ensemble
