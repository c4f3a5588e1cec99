#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "bracon/model/description.hpp"
#include "bracon/model/record.hpp"
#include "bracon/stats/cv2.hpp"
#include "bracon/stats/estimate.hpp"

namespace bracon::ensemble {

/// The statistic that [precision] names, over the replicates of one scenario, with the interval
/// that `bracon summary` gives it.
class WatchedStatistic {
 public:
  WatchedStatistic(const Description& description, const std::string& name, std::size_t first_time);

  void add(const Record& record);
  Estimate estimate() const;

 private:
  enum class Kind { series, total, cv2, persistence };

  void add_mean(std::span<const double> series);
  bool persists(const Record& record) const;

  std::vector<std::size_t> populations_;
  std::size_t first_time_;
  Kind kind_ = Kind::persistence;
  std::size_t index_ = 0;
  RunningMean mean_;
  RunningCv2 cv2_;
  std::uint64_t successes_ = 0;
  std::uint64_t unknown_ = 0;
  std::uint64_t trials_ = 0;
};

}  // namespace bracon::ensemble
