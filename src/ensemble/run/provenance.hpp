#pragma once

#include "bracon/store/result_file.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/scheduler.hpp"

namespace bracon::ensemble {

/// The facts of a run that go into its result.
Provenance provenance_of(const Layout& layout, const RoundResult& outcome, double seconds);

}  // namespace bracon::ensemble
