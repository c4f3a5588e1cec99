#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bracon/model/mean_field.hpp"
#include "bracon/study/analysis.hpp"

namespace bracon::study {

/// The model's own equations, or else those of its well-mixed counterpart, if it has one here.
std::optional<Counterpart> equations_for(const Description& description,
                                         const Parameters& parameters);

/// What changes along one swept key while the others are held.
struct SweepLine {
  std::string key;
  std::uint64_t index = 0;  ///< of any one scenario on the line
  Parameters scenario;      ///< that one's, but for `key`
  std::vector<StabilityChange> changes;
  std::vector<PeriodDoubling> doublings;
};

/// `periods` holds each scenario's period, or 0 if it is not a map that settles on a cycle.
std::vector<SweepLine> follow_sweep(const Experiment& experiment, System::Kind kind,
                                    const std::vector<double>& periods);

/// An analysis names swept values with this many digits, and takes them for equal if these are.
inline constexpr int swept_digits = 10;

}  // namespace bracon::study
