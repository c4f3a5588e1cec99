#pragma once

#include <cstddef>
#include <map>

#include "bracon/expression/program.hpp"

namespace bracon::expression {

/// The terms of a program that depend on the time alone: seasons, switches and pulses. An
/// integrator sees them only at a few times within a step, and could stride over a short one.
class Forcing {
 public:
  /// `steady` holds the present values of any inputs that are parameters.
  Forcing(const Program& program, std::size_t time,
          const std::map<std::size_t, double>& steady = {});

  /// For `System::step_end`: `to`, or an earlier time at a switch or within a pulse.
  double operator()(double from, double to) const;

 private:
  double before_switch(double from, double to) const;
  double within_pulse(double from, double to) const;

  // Their one input is the time.
  Program switches_;  ///< comparisons and `floor`
  Program terms_;     ///< the outermost
};

}  // namespace bracon::expression
