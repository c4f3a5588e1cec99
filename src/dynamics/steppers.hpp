// Single steps of a differential equation, each with an estimate of its error.
#pragma once

#include <functional>
#include <memory>

#include "dynamics/sparse.hpp"

namespace bracon {

using Rates =
    std::function<void(const std::vector<double>& state, std::vector<double>& rates, double time)>;

struct Step {
  std::vector<double> state;
  std::vector<double> rates;
  std::vector<double> error;
};

/// Boost.Odeint's explicit Runge-Kutta pair of orders 5 and 4 (Dormand and Prince 1980).
class DormandPrince {
 public:
  DormandPrince();
  ~DormandPrince();

  void step(const Rates& rates, const Step& from, double time, double length, Step& to);
  /// The state half-way through the step just taken.
  void midpoint(const Step& from, double length, const Step& to, std::vector<double>& state) const;

 private:
  struct Odeint;
  std::unique_ptr<Odeint> odeint_;
};

/// For stiff equations: linearly implicit Euler steps, extrapolated to order 6 (Deuflhard 1985).
/// Returns about how many multiplications its linear algebra took.
double implicit_step(const Rates& rates, const SparseMatrix& jacobian, const Step& from,
                     double time, double length, Step& to);

}  // namespace bracon
