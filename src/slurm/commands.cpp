#include "slurm/commands.hpp"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <sstream>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/scheduler.hpp"
#include "ensemble/storage.hpp"

namespace bracon::slurm {
namespace {

struct Reply {
  int code = -1;
  std::string output;
};

Reply ask(const std::string& command) {
  Reply reply;
  std::FILE* const pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return reply;
  for (int byte = 0; (byte = std::fgetc(pipe)) != EOF;) reply.output += static_cast<char>(byte);
  const int status = pclose(pipe);
  if (WIFEXITED(status)) reply.code = WEXITSTATUS(status);
  return reply;
}

/// Whether a variable here describes the job in which this runs. sbatch would pass it on, and the
/// new job's srun would take it for an option.
bool describes_this_job(const std::string& name) {
  for (const char* setting : {"SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT", "SLURM_HINT"}) {
    if (name.starts_with(setting)) return false;
  }
  return name.starts_with("SLURM_") && !ensemble::text_in_environment("SLURM_JOB_ID").empty();
}

/// The names of the variables in the environment that are `chosen`, each after a space.
std::string variable_names(bool (*chosen)(const std::string&)) {
  std::string names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string name(*entry, std::strspn(*entry, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"));
    if (chosen(name)) names += " " + name;
  }
  return names;
}

/// A shell command that removes what must not reach sbatch.
std::string unset_for_sbatch() {
  // No option undoes these, and they would change what the job is or where its log goes.
  return "unset SBATCH_ARRAY_INX SBATCH_ERROR SBATCH_WAIT" + variable_names(describes_this_job);
}

}  // namespace

std::string default_launcher() {
  const std::string pmi = ensemble::MpiLibrary::linked().pmi;
  const Reply plugins = ask("srun --mpi=list 2>&1");
  const bool lacks_it = plugins.code == 0 && plugins.output.find(pmi) == std::string::npos;
  return lacks_it ? "mpirun" : "srun --mpi=" + pmi;
}

std::string scontrol_show(const std::string& what) {
  const Reply reply = ask(fmt::format("scontrol --all --oneliner show {} 2>/dev/null", what));
  return reply.code == 0 ? reply.output : "";
}

std::vector<std::string> jobs_of_script(const std::filesystem::path& path) {
  const std::string filters =
      variable_names([](const std::string& name) { return name.starts_with("SQUEUE_"); });
  const Reply reply = ask(fmt::format(
      "unset SQUEUE_STATES{}; squeue --me --all --noheader --format='%F %T %o' 2>/dev/null",
      filters));
  std::vector<std::string> ids;
  std::istringstream lines(reply.code == 0 ? reply.output : "");
  for (std::string id, state, script; std::getline(lines >> id >> state >> std::ws, script);) {
    if (state == "COMPLETING" ||
        std::filesystem::path(script).lexically_normal() != path.lexically_normal())
      continue;
    if (std::find(ids.begin(), ids.end(), id) == ids.end()) ids.push_back(id);
  }
  return ids;
}

std::string submit_script(const Script& script, const std::filesystem::path& path,
                          const std::string& after) {
  if (ask("command -v sbatch").code != 0) {
    throw Failure(
        "sbatch is not on the PATH; submit from a cluster's login node, or add --dry-run to see "
        "the script");
  }
  ensemble::write_whole_file(path, script.text());

  // SBATCH_* variables override a script's lines, and only the command line overrides them.
  std::string command = unset_for_sbatch() + "; sbatch --parsable";
  for (const std::string& option : script.options) command += " " + ensemble::shell_quote(option);
  // afterany, not afterok: if a part fails, the merge still runs, and names what is missing.
  if (!after.empty()) command += " --dependency=afterany:" + after;
  const Reply reply = ask(command + " " + ensemble::shell_quote(path.native()));
  if (reply.code != 0) {
    throw Failure(fmt::format("{}{}: sbatch refused the job, for the reason above", reply.output,
                              path.string()));
  }
  // "ID" or "ID;CLUSTER", after whatever a site's wrapper prints.
  std::string_view id = trimmed(reply.output);
  id.remove_prefix(id.rfind('\n') + 1);
  id = id.substr(0, id.find(';'));
  if (id.empty() || id.find_first_not_of("0123456789") != std::string_view::npos) {
    throw Failure(fmt::format("{}: sbatch answered {} and gave no job id; look in squeue",
                              path.string(), in_quotes(reply.output)));
  }
  return std::string(id);
}

}  // namespace bracon::slurm
