// Equilibria and their linear stability.
#pragma once

#include <complex>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "bracon/dynamics/matrix.hpp"
#include "bracon/dynamics/system.hpp"

namespace bracon {

enum class Stability {
  stable,
  neutral,  ///< the linear terms neither grow nor shrink a disturbance
  unstable,
  undetermined  ///< the Jacobian is not finite, rounding could decide it, or delays differ
};

std::string_view name_of(Stability stability);

/// The exact derivatives of the rule. A delay's lagged state moves with the state.
Matrix jacobian(const System& system, const State& state);

struct Linearisation {
  Matrix jacobian;  ///< by the present state
  Matrix lagged;    ///< by the lagged state; empty without a delay
  /// The leading one first, with conserved sums held fixed. For a delay, characteristic roots.
  std::vector<std::complex<double>> eigenvalues;
  Stability stability = Stability::undetermined;
  /// Of the oscillation about the equilibrium that lasts longest, if there is one.
  std::optional<double> period;
  /// For each eigenvalue, about how far rounding may have moved it. Empty with a delay.
  std::vector<double> errors;

  /// Whether that error passes a millionth of the greatest modulus.
  bool ill_conditioned(std::size_t index) const;
};

Linearisation linearise(const System& system, const State& equilibrium);

/// The solutions z of det(z - now - lagged exp(-z delay)) = 0 that lie furthest to the right, in
/// that order: `count` at most, or one more to complete a conjugate pair.
std::vector<std::complex<double>> characteristic_roots(const Matrix& now, const Matrix& lagged,
                                                       double delay, std::size_t count = 6);

/// Non-negative isolated equilibria with the conserved sums of `initial`, by Newton's method from
/// many starts between 1e-4 and 1e4 times its size. A search can miss some.
std::vector<FixedPoint> find_fixed_points(const System& system, const State& initial);

/// The non-negative equilibrium that Newton's method reaches from `guess`, with its conserved sums.
/// `sizes` are those of the variables, and say what is too small to tell from zero.
std::optional<State> fixed_point_near(const System& system, State guess, const State& sizes);

/// Whether two states agree to about eight digits in every variable.
bool same_state(const State& a, const State& b);

/// The variables that remain free when a system's conserved sums are held fixed.
class FreeVariables {
 public:
  explicit FreeVariables(const System& system);

  const std::vector<std::size_t>& indices() const { return indices_; }
  /// `state` with its free variables set to `values`, and the others changed to keep the sums.
  State moved(State state, const State& values) const;
  /// A Jacobian as it acts on the free variables.
  Matrix restricted(const Matrix& full) const;

 private:
  std::vector<std::size_t> indices_;
  std::vector<State> directions_;  ///< how the state moves with each free variable
};

}  // namespace bracon
