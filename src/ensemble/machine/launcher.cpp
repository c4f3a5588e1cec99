#include "ensemble/machine/launcher.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace bracon::ensemble {
namespace {

bool has_terminal(long process) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
  // "ID (NAME) STATE PARENT GROUP SESSION TERMINAL ..."
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  std::string skipped;
  long terminal = 0;
  fields >> skipped >> skipped >> skipped >> skipped >> terminal;
  return terminal != 0;
}

/// As `bash job.sh` and `bash -c COMMAND` have, and `bash -l` has not.
bool has_operands(long process) {
  std::ifstream words(fmt::format("/proc/{}/cmdline", process));
  std::string word;
  std::getline(words, word, '\0');
  while (std::getline(words, word, '\0')) {
    if (!word.starts_with('-')) return true;
  }
  return false;
}

/// Whether srun's task is a prompt on a terminal, at which this command was typed. The other tasks
/// then never run it. The variables of --pty cannot tell: a further srun inherits them.
bool typed_into_task() {
  const long task = number_in_environment("SLURM_TASK_PID").value_or(0);
  if (task <= 0 || task == getpid() || !has_terminal(task)) return false;
  const bool under_job_control = getpgid(static_cast<pid_t>(task)) != getpgrp();
  return under_job_control || !has_operands(task);
}

}  // namespace

std::string text_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? "" : text;
}

std::optional<long> number_in_environment(const char* name) {
  const std::string text = text_in_environment(name);
  char* end = nullptr;
  const long number = std::strtol(text.c_str(), &end, 10);
  return end == text.c_str() ? std::nullopt : std::optional(number);
}

Launcher Launcher::detect() {
  const std::optional<long> forced = number_in_environment("BRACON_MPI");
  if (forced == 0) return {};
  if (const auto size = number_in_environment("OMPI_COMM_WORLD_SIZE")) {
    return {Kind::mpirun, true, *size, number_in_environment("OMPI_COMM_WORLD_RANK").value_or(0)};
  }
  // MPICH's mpirun starts its helpers through srun, and its ranks inherit that step's variables.
  const bool from_hydra = number_in_environment("MPI_LOCALNRANKS").has_value();
  std::optional<long> rank;
  // In Slurm 22.05, the plugin cray_shasta sets only the last.
  for (const char* name : {from_hydra ? "PMI_RANK" : "PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (!rank) rank = number_in_environment(name);
  }
  const bool offers_mpi = rank || forced;
  if (const auto tasks = number_in_environment("SLURM_STEP_NUM_TASKS"); tasks && !from_hydra) {
    if (!forced && typed_into_task()) return {Kind::srun_shell};
    return {Kind::srun, offers_mpi, *tasks, number_in_environment("SLURM_PROCID").value_or(0),
            fmt::format("{}-{}-{}", number_in_environment("SLURM_JOB_ID").value_or(0),
                        number_in_environment("SLURM_RESTART_COUNT").value_or(0),
                        number_in_environment("SLURM_STEP_ID").value_or(0))};
  }
  if (!offers_mpi) return {};
  return {Kind::mpirun, true, number_in_environment("PMI_SIZE").value_or(0), rank.value_or(0)};
}

}  // namespace bracon::ensemble
