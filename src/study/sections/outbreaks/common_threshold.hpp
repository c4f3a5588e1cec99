// One meaning of "major" for both sides of a comparison.
#pragma once

#include <optional>
#include <string>

#include "study/sections/measured.hpp"

namespace bracon::study {

struct AtCommonThreshold {
  Measured own, base;
  std::string rule;  ///< in words
};

/// The measure of that id on both sides, if either drew its line between its modes. Otherwise, and
/// for a measure that is not of major outbreaks, nothing.
std::optional<AtCommonThreshold> at_common_threshold(const std::string& id, const Measured& own,
                                                     const Measured& base);

/// Whether both are of major outbreaks, but under different values of `record.major_share`.
bool major_shares_differ(const Measured& own, const Measured& base);

}  // namespace bracon::study
