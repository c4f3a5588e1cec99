// What the theory of a large, well-mixed population predicts of an outbreak.
#pragma once

#include "bracon/model/outbreak_theory.hpp"

namespace bracon::study {

/// The first cases plus the z that solves z = S (1 - exp(-R0 (z + first cases) / N)), as in
/// Kermack and McKendrick (1927). NaN with reinfection.
double well_mixed_final_size(const OutbreakTheory::Setting& setting);

/// 1 - (1/R)^(first cases) with R = R0 S / N, or 0 if R <= 1: the chance that a birth-and-death
/// process escapes extinction (Whittle 1955).
double well_mixed_p_major(const OutbreakTheory::Setting& setting);

}  // namespace bracon::study
