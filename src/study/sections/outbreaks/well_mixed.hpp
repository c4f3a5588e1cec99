// What the theory of a large, well-mixed population predicts of an outbreak.
#pragma once

#include "study/sections/outbreaks/epidemic.hpp"

namespace bracon::study {

/// The first cases plus the z that solves z = S (1 - exp(-R0 (z + first cases) / N)), as in
/// Kermack and McKendrick (1927). NaN with reinfection. Both are NaN without R0.
double well_mixed_final_size(const OutbreakSetting& setting);

/// 1 - (1/R)^(first cases) with R = R0 S / N, or 0 if R <= 1: the chance that a birth-and-death
/// process escapes extinction (Whittle 1955).
double well_mixed_p_major(const OutbreakSetting& setting);

/// Whether that final size is also the mean of all outbreaks. It is not if only some take off, nor
/// near the threshold from few cases, where chance decides.
bool well_mixed_predicts_mean(const OutbreakSetting& setting);

}  // namespace bracon::study
