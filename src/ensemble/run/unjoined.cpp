#include "ensemble/run/unjoined.hpp"

#include <fmt/core.h>

#include "ensemble/scheduler.hpp"

namespace bracon::ensemble {

std::string unjoined_copies(const Launcher& launcher, std::string_view consequence) {
  const MpiLibrary library = MpiLibrary::linked();
  return fmt::format(
      "{} copies were started that MPI has not joined, and {}; use srun --mpi={}, or the mpirun of "
      "this program's MPI ({}), or set BRACON_MPI=0 if they are meant to run apart",
      launcher.copies, consequence, library.pmi, library.name);
}

}  // namespace bracon::ensemble
