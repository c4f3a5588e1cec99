#include "slurm/submit.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "bracon/core/text.hpp"
#include "ensemble/claim.hpp"
#include "ensemble/messages.hpp"
#include "ensemble/own_files.hpp"
#include "ensemble/shell.hpp"
#include "slurm/commands.hpp"

namespace bracon::slurm {
namespace {

void check_earlier_work(const ensemble::Folder& folder, const Experiment& experiment,
                        const Catalogue& catalogue) {
  if (!exists(folder.result()) && !exists(folder.manifest_path())) return;
  std::string obstacle;
  try {
    const auto saved = ensemble::SavedWork::open(folder.result(), catalogue);
    obstacle = ensemble::obstacle(saved.experiment(), experiment);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\nChoose another output, or add --force to replace this one.",
                                 error.what()));
  } catch (const Failure&) {
    return;  // damaged saved work, which the run mends
  }
  if (obstacle.empty()) return;
  throw InputError(
      fmt::format("{} belongs to another experiment ({}); choose another output, or add --force to "
                  "replace it",
                  folder.result().string(), obstacle));
}

void announce(const std::string& id) {
  fmt::print("Submitted batch job {}\n", id);
  std::fflush(stdout);
}

}  // namespace

Submission prepare(const Request& request, const Experiment& experiment,
                   const std::filesystem::path& output, const Catalogue& catalogue) {
  request.check();
  const ensemble::Folder folder(output);
  ensemble::check_output(folder);
  check_result_names(experiment);
  if (!request.force) check_earlier_work(folder, experiment, catalogue);

  Submission submission{request, ensemble::program_file(), absolute(output), experiment.text()};
  if (submission.program.empty())
    throw Failure("cannot tell the path of this program; mount /proc");
  check_one_line(submission.result.native(), "--output");
  if (trimmed(request.launcher).empty()) submission.request.launcher = default_launcher();
  return submission;
}

void print_scripts(const Submission& submission) {
  fmt::print("{}", job_script(submission));
  if (submission.request.array.empty()) return;
  fmt::print("\n# A second script is submitted with --dependency=afterany:ARRAY_ID.\n{}",
             merge_script(submission));
}

void submit(const Submission& submission) {
  const std::string& result = submission.result.native();
  const std::string id = submit_script(job_script(submission), result + ".sbatch");
  announce(id);
  if (!submission.request.array.empty()) {
    try {
      announce(submit_script(merge_script(submission), result + ".merge.sbatch", id));
    } catch (const Failure& failure) {
      throw Failure(fmt::format("{}\nThe array is queued. When it has ended, run: {}",
                                failure.what(), ensemble::command_line("merge", result)));
    }
  }
  ensemble::say(fmt::format("log: {}{}.log\nprogress: {}", result,
                            submission.request.array.empty() ? "" : ".*",
                            ensemble::command_line("status", result)));
}

}  // namespace bracon::slurm
