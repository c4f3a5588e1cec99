#include "study/sections/outbreaks/well_mixed.hpp"

#include <cmath>

#include "bracon/dynamics/bisect.hpp"
#include "bracon/stats/estimate.hpp"

namespace bracon::study {

double well_mixed_final_size(const OutbreakSetting& setting) {
  if (setting.reinfection || std::isnan(setting.r0)) return not_estimated;
  if (setting.first_cases == 0) return 0;
  const double force = setting.r0 / setting.population;
  if (std::isinf(force)) return setting.first_cases + setting.susceptible;
  return setting.first_cases + bisect(0, setting.susceptible, [&](double z) {
           return setting.susceptible * -std::expm1(-force * (z + setting.first_cases)) > z;
         });
}

double well_mixed_p_major(const OutbreakSetting& setting) {
  if (std::isnan(setting.r0)) return not_estimated;
  const double effective = setting.r0 * setting.susceptible / setting.population;
  return effective > 1 ? 1 - std::pow(effective, -setting.first_cases) : 0;
}

bool well_mixed_predicts_mean(const OutbreakSetting& setting) {
  if (std::isnan(well_mixed_final_size(setting))) return false;
  if (setting.first_cases == 0 || well_mixed_p_major(setting) >= 0.99) return true;
  // Chance decides within about N^(-1/3) of the threshold, from up to about N^(1/3) cases.
  const double scale = std::cbrt(setting.population);
  const double effective = setting.r0 * setting.susceptible / setting.population;
  return (1 - effective) * scale >= 2 || setting.first_cases >= 5 * scale;
}

}  // namespace bracon::study
