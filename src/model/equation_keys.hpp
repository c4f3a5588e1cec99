// The keys, checks and messages that all models of equations share, in C++ or as text.
#pragma once

#include <string>
#include <vector>

#include "bracon/dynamics/system.hpp"
#include "bracon/model/description.hpp"

namespace bracon {

Parameter method_key(bool with_tau_leaping);
bool runs_as_events(const Parameters& parameters);

// The checks throw ParameterError.

/// `limit` is the most individuals that there may be.
std::vector<Warning> check_individuals(const std::vector<std::string>& variables,
                                       const State& initial, double limit,
                                       const Parameters& parameters);
void check_delay(double delay, const Parameters& parameters);
/// Of deterministic equations.
std::vector<Warning> check_replicates(const Parameters& parameters);

/// Throws Failure: the solver takes too many steps.
[[noreturn]] void fail_as_too_fast(double time);

}  // namespace bracon
