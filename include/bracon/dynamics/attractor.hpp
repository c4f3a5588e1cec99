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
    unsettled,  ///< none of these in the time allowed
    /// Held there only because some variable is exactly zero.
    unstable_equilibrium
  };
  static constexpr std::size_t max_values = 250;

  Kind kind = Kind::unsettled;
  /// Of a cycle; 1 at a map's equilibrium.
  std::optional<double> period;
  /// The largest, in natural logarithms per generation or unit of time.
  std::optional<double> lyapunov_exponent;
  /// A map's cycle; for a differential equation, the states at its first variable's peaks.
  std::vector<State> cycle;

  /// Each variable's range on it, or late on an unsettled path. Empty after divergence.
  State lowest;
  State highest;
  /// For each variable, what a bifurcation diagram shows: a map's values, or the peaks and troughs
  /// of a differential equation. `max_values` at most.
  std::vector<std::vector<double>> values;

  /// It neither draws in the paths beside it nor drives them off.
  bool neutral = false;
  /// The path lands exactly on an unstable equilibrium or cycle, and this is where it goes from
  /// there after a disturbance of 1 in 10,000.
  bool disturbed = false;
  /// An extinction that needs exactly zero: the least remnant would grow.
  bool crashed = false;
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

// Both of these take a bounded number of steps. An oscillation that is still slowly growing or
// dying at the end is carried to its limit. docs/analyze.md gives the method.

/// Follows a map for up to 20,000 generations, and finds periods of up to 128.
Attractor attractor_of_map(const System& system, const State& initial);

/// Follows a differential equation through up to 400 peaks of its first variable, or 100 delays if
/// that is longer, and finds cycles of up to 16 peaks.
Attractor attractor_of_flow(const System& system, const State& initial);

}  // namespace bracon
