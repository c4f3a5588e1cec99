#include "ensemble/machine/launcher.hpp"

#include <cstdlib>

namespace bracon::ensemble {

std::optional<long> number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return std::nullopt;
  char* end = nullptr;
  const long number = std::strtol(text, &end, 10);
  return end == text ? std::nullopt : std::optional(number);
}

Launcher Launcher::detect() {
  const std::optional<long> forced = number_in_environment("BRACON_MPI");
  if (forced == 0) return {};
  if (const auto size = number_in_environment("OMPI_COMM_WORLD_SIZE")) {
    return {Kind::mpirun, true, *size, number_in_environment("OMPI_COMM_WORLD_RANK").value_or(0)};
  }
  std::optional<long> rank = number_in_environment("PMIX_RANK");
  if (!rank) rank = number_in_environment("PMI_RANK");
  const bool offers_mpi = rank || forced;
  // MPICH's mpirun starts its helpers through srun, and its ranks inherit that step's variables.
  const auto tasks = number_in_environment("SLURM_STEP_NUM_TASKS");
  if (tasks && !number_in_environment("MPI_LOCALNRANKS")) {
    return {Kind::srun, offers_mpi, *tasks, number_in_environment("SLURM_PROCID").value_or(0)};
  }
  if (!offers_mpi) return {};
  return {Kind::mpirun, true, number_in_environment("PMI_SIZE").value_or(0), rank.value_or(0)};
}

}  // namespace bracon::ensemble
