// Where a path ends up: periods and Lyapunov exponents.
#pragma once

#include <complex>
#include <optional>
#include <string_view>
#include <vector>

#include "bracon/dynamics/system.hpp"

namespace bracon {

struct Attractor {
  enum class Kind {
    equilibrium,
    cycle,
    quasi_periodic,
    chaos,
    extinction,  ///< every variable reaches zero, or less than can be represented
    divergence,
    unsettled  ///< none of these in the time allowed
  };

  Kind kind = Kind::unsettled;
  /// Of a cycle; 1 at a map's equilibrium.
  std::optional<double> period;
  /// The largest, in natural logarithms per generation or unit of time.
  std::optional<double> lyapunov_exponent;
  /// A map's cycle; for a differential equation, the states at its first variable's peaks.
  std::vector<State> cycle;
};

std::string_view name_of(Attractor::Kind kind);

struct Cycle {
  std::vector<State> points;  ///< the least first
  /// The leading eigenvalue of the map taken once round: stable if its modulus is below 1.
  std::complex<double> multiplier;
};

/// The cycle of a map, stable or not, that Newton's method reaches from `guess`. Its length divides
/// `period`. `sizes` are those of the variables, to which errors are compared.
std::optional<Cycle> cycle_through(const System& system, State guess, std::size_t period,
                                   const State& sizes);

/// Follows a map for up to 12,500 generations, and finds periods of up to 128.
Attractor attractor_of_map(const System& system, const State& initial);

/// Follows a differential equation, with or without a delay, through up to 400 peaks of its first
/// variable, and finds cycles of up to 16 peaks. A path that does not oscillate is `unsettled`.
Attractor attractor_of_flow(const System& system, const State& initial);

}  // namespace bracon
