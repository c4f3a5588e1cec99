#include "slurm/commands.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdio>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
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

}  // namespace

std::string default_launcher() {
  const Reply plugins = ask("srun --mpi=list 2>&1");
  const bool lacks_pmix = plugins.code == 0 && plugins.output.find("pmix") == std::string::npos;
  return lacks_pmix ? "mpirun" : "srun --mpi=pmix";
}

std::string submit_script(const std::string& script, const std::filesystem::path& path,
                          const std::string& after) {
  if (ask("command -v sbatch").code != 0) {
    throw Failure(
        "sbatch is not on the PATH; submit from a cluster's login node, or add --dry-run to see "
        "the script");
  }
  ensemble::write_whole_file(path, script);

  // afterany, not afterok: if a part fails, the merge still runs, and names what is missing.
  const Reply reply = ask(fmt::format("sbatch --parsable {} {}",
                                      after.empty() ? "" : "--dependency=afterany:" + after,
                                      ensemble::shell_quote(path.native())));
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
