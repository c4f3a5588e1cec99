#pragma once

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <vector>

#include "bracon/stats/cv2.hpp"
#include "study/output.hpp"

namespace bracon::study {

/// Generations' variances against their means, averaged in narrow classes of the mean.
class VarianceAgainstMean {
 public:
  void add(const SampleMoments& sample) {
    if (!sample.shows_dispersion()) return;
    Bin& bin = bins_[std::lround(bins_per_doubling * std::log2(sample.mean))];
    bin.mean.add(sample.mean);
    bin.variance.add(sample.variance);
  }

  Json json() const {
    std::vector<double> means, variances;
    std::vector<std::uint64_t> samples;
    for (const auto& [key, bin] : bins_) {
      means.push_back(bin.mean.mean());
      variances.push_back(bin.variance.mean());
      samples.push_back(bin.mean.count());
    }
    Json columns;
    columns["mean"] = means;
    columns["variance"] = variances;
    columns["samples"] = samples;
    return columns;
  }

 private:
  static constexpr double bins_per_doubling = 16;
  struct Bin {
    RunningMean mean;
    RunningMean variance;
  };
  std::map<long, Bin> bins_;
};

}  // namespace bracon::study
