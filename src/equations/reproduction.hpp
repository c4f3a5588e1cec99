// R0 by the next-generation matrix (van den Driessche and Watmough 2002).
#pragma once

#include <optional>
#include <string>

#include "equations/setting.hpp"

namespace bracon::equations {

struct DiseaseFree {
  State values;  ///< the programs' inputs
  /// False if the population grows, dwindles or cycles even without infection. The values are then
  /// those of the start, with everyone susceptible.
  bool steady = false;
  bool invaded = false;  ///< infection comes in from outside, so this is no equilibrium
};

/// Where the population goes without infection, from a start at which everyone is susceptible.
DiseaseFree disease_free(const Definition& definition, const Setting& setting);

/// The spectral radius of F V^-1 at `values`, where nobody is infected. Infinite if the infected
/// never leave their classes.
double reproduction_number(const Definition& definition, const Setting& setting,
                           const State& values);

}  // namespace bracon::equations
