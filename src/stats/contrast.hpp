// The difference between two scenarios whose replicates may be paired by shared random numbers.
// docs/compare.md gives the methods and their validation.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bracon/stats/jackknife.hpp"

namespace bracon {

/// Of the first less the second. The interval leaves out 0 exactly where p is below 0.05.
struct Contrast {
  double low = not_estimated;
  double high = not_estimated;
  double p = not_estimated;
  bool paired = false;
  bool identical = false;  ///< in every replicate
};

/// From the scale on which an estimate is roughly normal to its own. Monotone; may be infinite.
using BackTransform = double (*)(double);

/// By the jackknife: for means this is the paired t, or Welch's if `paired` is false. Without
/// leave-one-out values an estimate counts as exact. `back` may be null.
Contrast contrast_estimates(const LeaveOneOut& first, const LeaveOneOut& second, bool paired,
                            BackTransform back = nullptr);

/// Whether one replicate counts towards a share.
enum class Fate : std::uint8_t { not_run, no, yes, unknown };

/// Fates are by replicate. Tango's score interval if `paired` and both ran the same replicates,
/// else Miettinen and Nurminen's. It holds whatever became of the unknown.
Contrast contrast_shares(std::span<const Fate> first, std::span<const Fate> second, bool paired);

/// Holm's adjusted p, in the same order. A NaN is no test, and stays.
std::vector<double> holm_adjusted(const std::vector<double>& p);

}  // namespace bracon
