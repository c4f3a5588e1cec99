#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "bracon/dynamics/attractor.hpp"
#include "dynamics/peak_finder.hpp"

namespace bracon {

struct PeakCycle {
  Attractor attractor;
  std::size_t peaks;  ///< in its last period, with the ripples
};

/// The shortest run of peaks that the latest ones repeat, at the same heights and the same pace.
std::optional<PeakCycle> repeating_peaks(const std::vector<Peak>& peaks);

}  // namespace bracon
