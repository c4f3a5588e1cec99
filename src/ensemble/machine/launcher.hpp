// What the environment says of how this process was started.
#pragma once

#include <optional>
#include <string>

namespace bracon::ensemble {

/// The value of an environment variable; empty if it is not set.
std::string text_in_environment(const char* name);

/// The value of an environment variable that starts with a whole number.
std::optional<long> number_in_environment(const char* name);

struct Launcher {
  enum class Kind {
    none,
    mpirun,
    srun,
    srun_shell,  ///< typed into the shell of `srun --pty`: one copy, however many tasks that has
  };
  Kind kind = Kind::none;
  bool offers_mpi = false;
  long copies = 1;  ///< of this command; 0 if the launcher does not say
  long copy = 0;
  std::string step;  ///< under srun, a name that the copies share with no other launch

  /// BRACON_MPI=0 hides any launcher, and BRACON_MPI=1 stands for one that is not known here.
  static Launcher detect();
};

}  // namespace bracon::ensemble
