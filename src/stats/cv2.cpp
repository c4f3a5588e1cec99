#include "bracon/stats/cv2.hpp"

#include <algorithm>

namespace bracon {

SampleMoments::SampleMoments(std::span<const double> frequencies) {
  for (std::size_t x = 0; x < frequencies.size(); ++x) {
    size += frequencies[x];
    sum += static_cast<double>(x) * frequencies[x];
  }
  if (size > 0) mean = sum / size;
  if (size < 2) return;
  for (std::size_t x = 0; x < frequencies.size(); ++x) {
    const double deviation = static_cast<double>(x) - mean;
    variance += frequencies[x] * deviation * deviation;
  }
  variance /= size - 1;
}

void RunningCv2::add(const SampleMoments& sample) {
  if (!sample.shows_dispersion()) return;
  const double weight = sample.cv2_weight();
  excess_ += weight * (sample.variance - sample.mean);
  squared_mean_ +=
      weight * std::max(0.0, sample.mean * sample.mean - sample.variance / sample.size);
  informed_ = true;
}

void RunningCv2::end_replicate(std::uint64_t index) {
  ++replicates_;
  if (informed_) ratio_.add(index, excess_, squared_mean_);
  excess_ = 0;
  squared_mean_ = 0;
  informed_ = false;
}

Estimate RunningCv2::estimate(double confidence) const {
  Estimate cv2 = estimate_on_log1p_scale(ratio_.leave_one_out(), confidence);
  cv2.units = ratio_.count();
  // Replicates agree exactly when no count is above 1, which shows scarce data and not precision.
  if (cv2.high - cv2.low < 1e-12) cv2.low = cv2.high = not_estimated;
  if (cv2.low < -1) cv2.low = -1;
  return cv2;
}

}  // namespace bracon
