#include "study/sections/outbreaks/common_threshold.hpp"

#include <fmt/core.h>
#include <cmath>
#include <cstdint>
#include <utility>

#include "study/sections/outbreaks/outbreak_groups.hpp"

namespace bracon::study {
namespace {

/// The threshold of `from`, in proportion to the population of `to`.
double threshold_for(const DividedOutbreaks& to, const DividedOutbreaks& from) {
  const double ratio = to.population / from.population;
  return std::ceil(from.threshold * (std::isnormal(ratio) ? ratio : 1) - 1e-6);
}

}  // namespace

bool major_shares_differ(const Measured& own, const Measured& base) {
  return own.outbreaks && base.outbreaks && own.outbreaks->share != base.outbreaks->share;
}

std::optional<AtCommonThreshold> at_common_threshold(const std::string& id, const Measured& own,
                                                     const Measured& base) {
  if (!own.outbreaks || !base.outbreaks || major_shares_differ(own, base)) return std::nullopt;
  if (!own.outbreaks->at_valley && !base.outbreaks->at_valley) return std::nullopt;

  // Each side is tried at the other's line. The lower cost wins, whichever is the baseline.
  const auto cost = [](DividedOutbreaks& side, const DividedOutbreaks& other) {
    const std::size_t changed = side.divide_at(threshold_for(side, other));
    return std::pair(other.two_modes ? changed : SIZE_MAX, other.threshold);
  };
  DividedOutbreaks own_moved = *own.outbreaks;
  DividedOutbreaks base_moved = *base.outbreaks;
  const bool moves_own = cost(own_moved, *base.outbreaks) <= cost(base_moved, *own.outbreaks);
  const DividedOutbreaks& moved = moves_own ? own_moved : base_moved;
  const double kept = (moves_own ? base : own).outbreaks->threshold;

  AtCommonThreshold common{own, base};
  Measured& again = moves_own ? common.own : common.base;
  again = outbreak_measures(moved.outbreaks, true, moved.left_out)[id];
  again.one_mode = !moved.two_modes;
  common.rule = fmt::format(
      "on both sides \"major\" means a final size of {:.0f} or more, which lies between the {} "
      "modes",
      std::ceil(kept), moves_own ? "baseline's" : "scenario's");
  if (moved.threshold != std::ceil(kept)) {
    common.rule += fmt::format(" ({:.0f} in the other, for its population)", moved.threshold);
  }
  return common;
}

}  // namespace bracon::study
