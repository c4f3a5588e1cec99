// Which MPI this program is linked to, and so how srun must start it.
#pragma once

#include <string>
#include <string_view>

namespace bracon::ensemble {

struct MpiLibrary {
  std::string name;  ///< with its version, on one line
  std::string pmi;   ///< what `srun --mpi=` must be: pmix, pmi2 or cray_shasta

  /// Does not start MPI.
  static MpiLibrary linked();
  /// From what MPI_Get_library_version says.
  static MpiLibrary described_by(std::string_view version);
};

}  // namespace bracon::ensemble
