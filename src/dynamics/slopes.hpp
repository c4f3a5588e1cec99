// Exact derivatives of a system's rule, at arguments that may hold lagged states and a time.
#pragma once

#include <cstddef>

#include "bracon/dynamics/system.hpp"
#include "dynamics/sparse.hpp"

namespace bracon {

/// By `count` of the states among the arguments, moved together; state 0 is the present one.
SparseMatrix slopes(const System& system, const State& arguments, std::size_t first = 0,
                    std::size_t count = 1);

/// About the greatest modulus of an eigenvalue of the slopes by the present state, by the power
/// method, which needs no matrix.
double fastest_rate(const System& system, const State& arguments);

}  // namespace bracon
