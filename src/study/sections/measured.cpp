#include "study/sections/measured.hpp"

#include <fmt/core.h>
#include <cmath>

#include "study/output.hpp"

namespace bracon::study {
namespace {

// log(1 + x), continued as a straight line below 0 so that every estimate has one.
double to_dispersion_scale(double x) { return x > 0 ? std::log1p(x) : x; }
double from_dispersion_scale(double x) { return x > 0 ? std::expm1(x) : x; }

Measured measured_dispersion(const Estimate& estimate, const LeaveOneOut& values,
                             BackTransform back) {
  Measured result{.estimate = estimate, .back = back};
  if (estimate.has_interval()) result.values = values.transformed(to_dispersion_scale);
  return result;
}

}  // namespace

void Share::add(std::uint64_t replicate, Fate fate) {
  ++total;
  yes += fate == Fate::yes;
  unknown += fate == Fate::unknown;
  if (!remembers) return;
  if (fates.size() <= replicate) fates.resize(replicate + 1, Fate::not_run);
  fates[replicate] = fate;
}

double Share::least() const { return estimate_proportion(yes, total).value; }
double Share::most() const { return estimate_proportion(yes + unknown, total).value; }

void Measured::censor(std::uint64_t replicates) {
  left_out += replicates;
  censored |= replicates > 0;
}

void Measured::withhold_if_censored() {
  if (censored) *this = {.left_out = left_out, .censored = true, .lower_bound = true};
}

void MeanOfReplicates::add(std::uint64_t replicate, double value) {
  running_.add(value);
  if (paired_) batches_.add(replicate, value, 1);
}

Measured MeanOfReplicates::measured(bool never_negative, std::uint64_t left_out) const {
  Measured result{.estimate = running_.estimate(), .left_out = left_out};
  if (never_negative && result.estimate.low < 0) result.estimate.low = 0;
  result.values = batches_.leave_one_out();
  return result;
}

std::string bounds_phrase(const Share& share) {
  return fmt::format("between {} and {} ({} of {} for certain, and {} unknown)",
                     percent({.value = share.least()}), percent({.value = share.most()}), share.yes,
                     share.total, share.unknown);
}

Measured measured_share(const Share& share) {
  Estimate estimate = estimate_proportion(share.yes, share.total);
  estimate.high = estimate_proportion(share.yes + share.unknown, share.total).high;
  if (share.is_vague()) estimate.value = not_estimated;
  return {.estimate = estimate, .share = share};
}

Measured measured_cv2(const Estimate& cv2, const LeaveOneOut& values) {
  return measured_dispersion(cv2, values, from_dispersion_scale);
}

void put_k(Measurements& measures, const Estimate& inverse_k, const LeaveOneOut& values) {
  const Estimate k{1 / inverse_k.value, 1 / inverse_k.high, 1 / inverse_k.low, inverse_k.units};
  measures["k"] = measured_dispersion(k, values, [](double x) {
    return x > 0 ? 1 / std::expm1(x) : std::numeric_limits<double>::infinity();
  });
  measures["k"].leads = true;
  measures["inverse_k"] =
      measured_dispersion(inverse_k, values, [](double x) { return x > 0 ? std::expm1(x) : 0; });
}

}  // namespace bracon::study
