#include "study/compare/measure_difference.hpp"

#include <array>
#include <cmath>

namespace bracon::study {
namespace {

MeasureDifference::Side side_of(const Measured& measured) {
  const double value = measured.estimate.value;
  const bool bounded = measured.share && measured.share->unknown > 0;
  return {value, bounded ? measured.share->least() : value,
          bounded ? measured.share->most() : value, measured.estimate.units};
}

// That of a deterministic scenario has no error.
LeaveOneOut values_or_exact(const Measured& measured, bool deterministic) {
  return deterministic ? LeaveOneOut{measured.values.value, {}} : measured.values;
}

std::string_view note_on(const MeasureDifference& row, bool both_known) {
  const bool is_k = row.measure->scale == Measure::Scale::k;
  if (!both_known) return "it is estimated in only one of the two";
  if (std::isinf(row.own.value) && std::isinf(row.base.value)) {
    return is_k ? "both are at the Poisson limit; see inverse_k" : "both are infinite";
  }
  if (std::isinf(row.difference())) {
    return is_k ? "one is at the Poisson limit; see inverse_k" : "one is infinite";
  }
  if (row.bounded) return "the interval and p allow for whatever became of those of unknown fate";
  if (row.exact || !std::isnan(row.contrast.p)) return {};
  if (row.own.replicates < 2 || row.base.replicates < 2)
    return "a test needs two replicates of each";
  return "the replicates give no test";
}

// Widens the interval by what unfinished outbreaks may yet add, and drops a test that this could
// overturn.
std::string_view allow_for_headroom(Contrast& contrast, const Measured& own, const Measured& base) {
  const auto excludes_zero = [&] { return contrast.low > 0 || contrast.high < 0; };
  const bool differed = excludes_zero();
  contrast.low -= base.headroom;
  contrast.high += own.headroom;
  contrast.identical = false;
  if (std::isinf(contrast.low) && std::isinf(contrast.high)) {
    contrast = {};
  } else if (differed && !excludes_zero()) {
    contrast.p = not_estimated;
  } else {
    return "the interval allows for what outbreaks still under way may add";
  }
  return "no test, as outbreaks still under way could reverse the difference";
}

}  // namespace

MeasureDifference::Verdict MeasureDifference::verdict() const {
  if (exact) {
    if (std::isnan(difference())) return Verdict::unknown;
    if (difference() == 0) return Verdict::identical;
    return difference() > 0 ? Verdict::higher : Verdict::lower;
  }
  if (std::isnan(p_adjusted)) return Verdict::unknown;
  if (contrast.identical) return Verdict::identical;
  if (p_adjusted >= 1 - default_confidence) return Verdict::not_detected;
  return contrast.low > 0 ? Verdict::higher : Verdict::lower;
}

std::string_view verdict_name(MeasureDifference::Verdict verdict) {
  constexpr std::array names{"higher", "lower", "not_detected", "identical", "unknown"};
  return names[static_cast<std::size_t>(verdict)];
}

MeasureDifference difference_in(const Measure& measure, const MeasuredScenario& scenario,
                                const MeasuredScenario& baseline) {
  const Measured& own_alone = measured_in(scenario.measures, measure);
  const Measured& base_alone = measured_in(baseline.measures, measure);
  const auto common = at_common_threshold(measure.id, own_alone, base_alone);
  const Measured& own = common ? common->own : own_alone;
  const Measured& base = common ? common->base : base_alone;
  MeasureDifference row{scenario.index, baseline.index, &measure, side_of(own), side_of(base)};
  row.exact = scenario.deterministic && baseline.deterministic;
  row.few = (!scenario.deterministic && own.rests_on_few()) ||
            (!baseline.deterministic && base.rests_on_few());
  row.drifting = own.drifting || base.drifting;
  row.unfinished = own.lower_bound || base.lower_bound;
  row.one_mode = own.one_mode || base.one_mode;
  row.left_out = own.left_out + base.left_out;

  const bool both_known = own.is_known() && base.is_known();
  const bool paired = scenario.seed == baseline.seed;
  if (own.share && base.share) {
    row.bounded = own.share->unknown + base.share->unknown > 0;
    if (!scenario.deterministic && !baseline.deterministic) {
      row.contrast = contrast_shares(own.share->fates, base.share->fates, paired);
    }
  } else if (both_known && !row.exact) {
    row.contrast =
        contrast_estimates(values_or_exact(own, scenario.deterministic),
                           values_or_exact(base, baseline.deterministic), paired, own.back);
    // Two estimates that are stuck at infinity agree, without showing that the scenarios do.
    if (row.contrast.identical && std::isinf(row.own.value)) row.contrast = {};
  }
  row.note = note_on(row, both_known);
  if (own.censored || base.censored) {
    row.contrast = {};
    if (row.unfinished) {
      row.note = "no test, as some outbreaks were still under way at the end";
    } else if (both_known) {
      row.note = "no test, as the replicates that have no value could reverse the difference";
    }
  } else if (own.headroom + base.headroom > 0 && !std::isnan(row.contrast.p)) {
    row.note = allow_for_headroom(row.contrast, own, base);
  }
  if (common) {
    row.rule = common->rule;
  } else if (major_shares_differ(own, base)) {
    row.contrast = {};
    row.rule = "no test, as record.major_share gives \"major\" another meaning on each side";
  } else if (row.one_mode) {
    row.rule = own.one_mode && base.one_mode
                   ? "neither has two modes, so \"major\" only means past record.major_share"
                   : "on both sides \"major\" means past record.major_share, though only one has "
                     "two modes";
  }
  return row;
}

}  // namespace bracon::study
