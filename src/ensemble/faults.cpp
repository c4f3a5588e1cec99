#include "ensemble/faults.hpp"

#include <fmt/core.h>

#include "bracon/core/text.hpp"
#include "ensemble/messages.hpp"

namespace bracon::ensemble {

std::string Fault::text() const {
  return fmt::format("scenario {}, replicate {} failed: {}", scenario, replicate,
                     printable(error, 1000));
}

void FaultLog::name(const Fault& fault) {
  if (named_.size() == most_named) return;
  if (!named_.emplace(fault.scenario, fault.replicate).second) return;
  say(fmt::format("{0}\n  replay it with: {1} --replay {2}:{3} -o replay-{2}-{3}.h5", fault.text(),
                  run_command_, fault.scenario, fault.replicate));
}

}  // namespace bracon::ensemble
