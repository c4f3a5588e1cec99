// One measure in one scenario, against the same in its baseline.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "study/summary.hpp"

namespace bracon::study {

struct MeasureDifference {
  enum class Verdict { higher, lower, not_detected, identical, unknown };

  /// What is kept of either scenario's measure.
  struct Side {
    double value = not_estimated;
    double least = not_estimated;  ///< of a share with unknown fates; else the value
    double most = not_estimated;
    std::uint64_t replicates = 0;
  };

  std::uint64_t scenario = 0;
  std::uint64_t baseline = 0;
  const Measure* measure = nullptr;
  Side own, base;
  Contrast contrast;
  double p_adjusted = not_estimated;
  bool exact = false;  ///< both are deterministic
  bool few = false;
  bool drifting = false;
  bool unfinished = false;  ///< either is a lower bound
  bool one_mode = false;    ///< of either
  bool bounded = false;     ///< a share of which some fates are unknown
  std::uint64_t left_out = 0;
  std::string_view note;  ///< why something is missing; a literal
  std::string rule = {};  ///< what "major" means, unless each side's own line serves

  double difference() const { return own.value - base.value; }
  double least_difference() const { return own.least - base.most; }
  double greatest_difference() const { return own.most - base.least; }
  Verdict verdict() const;
};

/// As JSON spells it.
std::string_view verdict_name(MeasureDifference::Verdict verdict);

struct MeasuredScenario {
  std::uint64_t index = 0;
  std::int64_t seed = 0;
  bool deterministic = false;
  Measurements measures;
};

/// Without `p_adjusted`.
MeasureDifference difference_in(const Measure& measure, const MeasuredScenario& scenario,
                                const MeasuredScenario& baseline);

}  // namespace bracon::study
