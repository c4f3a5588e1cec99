#pragma once

#include <string>
#include <string_view>

#include "ensemble/machine.hpp"

namespace bracon::ensemble {

/// Says that MPI has not joined the copies of a run, what follows from that, and the cure.
std::string unjoined_copies(const Launcher& launcher, std::string_view consequence);

}  // namespace bracon::ensemble
