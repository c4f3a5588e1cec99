#pragma once

#include <cstdint>
#include <memory>

#include "ensemble/storage/early_merge.hpp"
#include "ensemble/storage/saved_work.hpp"
#include "ensemble/tasks.hpp"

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
/// not at all, and then removes the parts. It goes on from `early`, if given. Throws Failure.
Merged merge(SavedWork& saved, const TaskSet& tasks, Provenance provenance, FailureLog& failures,
             std::unique_ptr<EarlyMerge> early = nullptr);

/// Names the failures in a complete result, and counts them.
std::uint64_t failures_in_result(SavedWork& saved, FailureLog& failures);

}  // namespace bracon::ensemble
