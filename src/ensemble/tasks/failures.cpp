#include "ensemble/tasks/failures.hpp"

#include <fmt/core.h>

#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"

namespace bracon::ensemble {

std::string FailedReplicate::text() const {
  return fmt::format("scenario {}, replicate {} failed: {}", scenario, replicate,
                     printable(error, 1000));
}

void FailureLog::name(const FailedReplicate& failure) {
  if (named_.size() == most_named) return;
  if (!named_.emplace(failure.scenario, failure.replicate).second) return;
  say(fmt::format("{0}\n  replay it with: {1} --replay {2}:{3} -o replay-{2}-{3}.h5",
                  failure.text(), run_command_, failure.scenario, failure.replicate));
}

}  // namespace bracon::ensemble
