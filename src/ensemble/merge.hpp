#pragma once

#include <cstdint>
#include <string>

#include "ensemble/messages.hpp"
#include "ensemble/saved_work.hpp"

namespace bracon::ensemble {

struct Merged {
  enum class Ending {
    written,
    stopped,  ///< by a signal
    retry,    ///< a part proved damaged, or another run changed the output: look again
  };
  Ending ending = Ending::written;
  std::uint64_t failed = 0;
};

/// Streams the records of `tasks`, all of them finished, into the result, which appears whole or
/// not at all, and then removes the parts. Throws Failure.
Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FaultLog& faults);

/// Names the faults in a complete result, and counts them.
std::uint64_t faults_in_result(SavedWork& saved, FaultLog& faults);

}  // namespace bracon::ensemble
