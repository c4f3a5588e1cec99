#include "study/well_mixed.hpp"

#include <cmath>

#include "bracon/stats/estimate.hpp"

namespace bracon::study {

double well_mixed_final_size(const OutbreakTheory::Setting& setting) {
  if (setting.reinfection) return not_estimated;
  if (setting.first_cases == 0) return 0;
  const double force = setting.r0 / setting.population;
  if (std::isinf(force)) return setting.first_cases + setting.susceptible;
  // The equation is convex, so Newton's method falls to its root from above without overshooting.
  double infected = setting.susceptible;
  while (true) {
    const double change = std::expm1(-force * (infected + setting.first_cases));
    const double next = infected - (infected + setting.susceptible * change) /
                                       (1 - setting.susceptible * force * (1 + change));
    if (!(next < infected)) return setting.first_cases + infected;
    infected = next;
  }
}

double well_mixed_p_major(const OutbreakTheory::Setting& setting) {
  const double effective = setting.r0 * setting.susceptible / setting.population;
  return effective > 1 ? 1 - std::pow(effective, -setting.first_cases) : 0;
}

}  // namespace bracon::study
