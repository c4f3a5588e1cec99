#include "slurm/script.hpp"

#include <fmt/core.h>

#include <sstream>

#include "ensemble/machine.hpp"

namespace bracon::slurm {
namespace {

using ensemble::shell_quote;

constexpr std::string_view job_ending =
#include "job_ending.inc"
    ;

/// sbatch reads these lines by rules of its own: a backslash escapes, even between quotes.
std::string directive(const std::string& option) {
  if (option.find_first_of(" \"'\\#") == std::string::npos) return "#SBATCH " + option + "\n";
  const std::size_t value = option.find('=') + 1;
  std::string line = "#SBATCH " + option.substr(0, value) + '"';
  for (const char character : option.substr(value)) {
    if (character == '"' || character == '\\') line += '\\';
    line += character;
  }
  return line + "\"\n";
}

std::string directive(const std::string& name, const std::string& value) {
  return value.empty() ? "" : directive(name + "=" + value);
}

std::string directive(const std::string& name, const std::optional<std::int64_t>& count) {
  return count ? directive(name, std::to_string(*count)) : "";
}

/// The log beside the result, as the pattern that Slurm takes. It reads % as the start of a symbol,
/// unless the path holds a backslash: then it reads no symbols, and an array shares one log.
std::string log_pattern(const std::string& result, bool one_for_each_part) {
  const char special = result.find('\\') == std::string::npos ? '%' : '\\';
  std::string pattern;
  for (const char character : result) pattern.append(character == special ? 2 : 1, character);
  return pattern + (one_for_each_part && special == '%' ? ".%a.log" : ".log");
}

std::string common_directives(const Submission& submission, const std::string& name,
                              bool is_array) {
  const Request& request = submission.request;
  return "#!/bin/bash\n" + directive("--job-name", name) + directive("--time", request.time) +
         directive("--partition", request.partition) + directive("--account", request.account) +
         directive("--output", log_pattern(submission.result, is_array)) +
         directive("--open-mode=append") + directive("--requeue");
}

std::string launcher_command(const std::string& launcher) {
  if (launcher == "none") return "";
  if (launcher == "mpirun") return "mpirun --bind-to none";
  std::istringstream arguments(launcher);
  std::string program;
  arguments >> program;
  std::string text = shell_quote(program);
  if (std::filesystem::path(program).filename() == "srun") {
    // Slurm 22.05 and 23.02 do not pass --cpus-per-task on to srun.
    text +=
        R"( --kill-on-bad-exit=1 ${SLURM_CPUS_PER_TASK:+"--cpus-per-task=$SLURM_CPUS_PER_TASK"})";
  }
  for (std::string argument; arguments >> argument;) text += " " + shell_quote(argument);
  return text;
}

std::string run_options(const Request& request) {
  std::string options = request.force ? "--force" : "";
  if (request.save_every.empty()) return options;
  return options + (request.force ? " " : "") + "--save-every " + shell_quote(request.save_every);
}

}  // namespace

std::string job_script(const Submission& submission) {
  const Request& request = submission.request;
  std::string script =
      common_directives(submission, submission.result.filename(), !request.array.empty()) +
      directive(fmt::format("--signal=B:USR1@{}", request.grace_seconds())) +
      directive("--nodes", request.nodes) + directive("--ntasks", request.ntasks) +
      directive("--cpus-per-task", request.cpus_per_task);
  std::string parts;
  if (!request.array.empty()) {
    const Array array = parse_array(request.array);
    parts = std::to_string(array.parts);
    script += directive("--array=1-" + parts +
                        (array.at_once == 0 ? "" : "%" + std::to_string(array.at_once)));
  }
  for (const std::string& option : request.others) script += directive(option);
  script +=
      fmt::format(R"(
bracon={}
result={}
options=({})
parts={}
launcher=({})

# The experiment as it was submitted, written where every node can read it.
experiment=$result.$SLURM_JOB_ID.toml
trap 'rm -f "$experiment"' EXIT
printf %s {} >"$experiment" || exit 1

)",
                  shell_quote(submission.program.native()), shell_quote(submission.result.native()),
                  run_options(request), shell_quote(parts), launcher_command(request.launcher),
                  shell_quote(submission.experiment));
  return script.append(job_ending);
}

std::string merge_script(const Submission& submission) {
  std::string script =
      common_directives(submission, submission.result.filename().string() + ".merge", false) +
      directive("--ntasks=1");
  for (const std::string& option : submission.request.others) {
    const bool about_the_array = option.starts_with("--ntasks-") || option.starts_with("--dep");
    if (!about_the_array) script += directive(option);
  }
  return script + fmt::format("\nexec {} merge {}\n", shell_quote(submission.program.native()),
                              shell_quote(submission.result.native()));
}

}  // namespace bracon::slurm
