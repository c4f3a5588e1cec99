// Written equations as the solvers and analyses take them.
#pragma once

#include <memory>

#include "equations/setting.hpp"

namespace bracon::equations {

/// Where a solver's inputs go among the values that the programs read.
class SolverInputs {
 public:
  /// The solver's state is the variables, and `counts` counts after them. If not `timed`, the
  /// time stays as it is.
  SolverInputs(const Definition& definition, const std::vector<double>& delays, std::size_t counts,
               bool timed);

  /// Without its rule.
  const System& shape() const { return shape_; }

  template <class Number>
  void place(std::span<const Number> in, std::span<Number> values) const {
    std::copy_n(in.begin(), variables_, values.begin());
    for (const auto& [from, to] : others_) values[to] = in[from];
  }

 private:
  System shape_;
  std::size_t variables_;
  std::vector<std::pair<std::size_t, std::size_t>> others_;
};

/// The rule reads the parameters from `values` at each call.
System system_of(const std::shared_ptr<const Definition>& definition, const SolverInputs& inputs,
                 const std::shared_ptr<const State>& values);

/// Of the variables alone, with the time held at 0 and without conserved totals.
System system_of(const std::shared_ptr<const Definition>& definition, const Setting& setting);

}  // namespace bracon::equations
