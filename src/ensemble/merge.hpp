#pragma once

#include <cstdint>
#include <memory>

#include "ensemble/faults.hpp"
#include "ensemble/result_draft.hpp"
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
/// not at all, and then removes the parts. It goes on with `draft`, if given. Throws Failure.
Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FaultLog& faults,
             std::unique_ptr<ResultDraft> draft = nullptr);

/// Names the faults in a complete result, and counts them.
std::uint64_t faults_in_result(SavedWork& saved, FaultLog& faults);

}  // namespace bracon::ensemble
