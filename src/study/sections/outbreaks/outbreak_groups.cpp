#include "study/sections/outbreaks/outbreak_groups.hpp"

#include <algorithm>
#include <cmath>

#include "stats/modes.hpp"

namespace bracon::study {

double share_threshold(const OutbreakSetting& setting, double major_share) {
  // The slack keeps 0.1 of 2470 from rounding up to 248.
  return setting.first_cases + std::max(1.0, std::ceil(major_share * setting.susceptible - 1e-6));
}

void OutbreakGroup::add(const ReplicateOutbreak& each) {
  const auto add_known = [](RunningMean& mean, double value) {
    if (!std::isnan(value)) mean.add(value);
  };
  members.push_back(each.replicate);
  sizes.push_back(each.outbreak.final_size);
  final_size.add(each.outbreak.final_size);
  add_known(peak, each.outbreak.peak);
  add_known(peak_time, each.outbreak.peak_time);
  add_known(duration, each.outbreak.duration);
  add_known(front_speed, each.front_speed);
  unfinished += each.outbreak.unfinished;
}

Estimate OutbreakGroup::mean_duration() const {
  return duration.count() == count() ? non_negative_mean(duration) : Estimate{};
}

double OutbreakGroup::median_size() const {
  if (sizes.empty()) return not_estimated;
  std::vector<double> sorted = sizes;
  std::sort(sorted.begin(), sorted.end());
  return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
}

double OutbreakGroup::least_size() const {
  return sizes.empty() ? not_estimated : *std::min_element(sizes.begin(), sizes.end());
}

double OutbreakGroup::greatest_size() const {
  return sizes.empty() ? not_estimated : *std::max_element(sizes.begin(), sizes.end());
}

OutbreakGroups::OutbreakGroups(const std::vector<ReplicateOutbreak>& outbreaks) {
  for (const ReplicateOutbreak& each : outbreaks) {
    all.add(each);
    (each.major ? major : minor).add(each);
  }
}

Estimate OutbreakGroups::p_major() const {
  Estimate share = estimate_proportion(major.count(), all.count());
  share.high = estimate_proportion(major.count() + minor.unfinished, all.count()).high;
  return share;
}

Measurements outbreak_measures(const std::vector<ReplicateOutbreak>& outbreaks, bool paired,
                               std::uint64_t left_out) {
  Share major(paired);
  std::map<std::string, MeanOfReplicates> means;
  for (const ReplicateOutbreak& each : outbreaks) {
    const Outbreak& outbreak = each.outbreak;
    const Fate otherwise = outbreak.unfinished ? Fate::unknown : Fate::no;
    major.add(each.replicate, each.major ? Fate::yes : otherwise);
    if (!each.major) continue;
    for (const auto& [id, value] : {std::pair{"major_final_size", outbreak.final_size},
                                    {"major_peak", outbreak.peak},
                                    {"major_peak_time", outbreak.peak_time},
                                    {"major_duration", outbreak.duration},
                                    {"major_front_speed", each.front_speed}}) {
      MeanOfReplicates& mean = means.try_emplace(id, paired).first->second;
      if (!std::isnan(value)) mean.add(each.replicate, value);
    }
  }
  Measurements measures{{"p_major", measured_share(major)}};
  measures["p_major"].left_out = left_out;
  for (const auto& [id, mean] : means) {
    if (id == "major_duration" && mean.count() < major.yes) continue;  // as in mean_duration
    measures[id] = mean.measured(true, left_out);
  }
  return measures;
}

std::optional<ModeBoundary> boundary_between_modes(
    const std::vector<ReplicateOutbreak>& outbreaks) {
  ValueCounts sizes;
  double least = std::numeric_limits<double>::infinity();
  for (const ReplicateOutbreak& each : outbreaks) {
    if (!std::isfinite(each.outbreak.final_size)) continue;
    ++sizes[std::round(each.outbreak.final_size)];
    least = std::min(least, each.outbreak.setting.first_cases);
  }
  const std::optional<Valley> valley = find_valley(sizes, least);
  if (!valley) return std::nullopt;

  // The tail of a mode may stray past the share's threshold.
  constexpr double tolerated = 0.02;
  double below = 0, above = 0, misplaced = 0;
  for (const ReplicateOutbreak& each : outbreaks) {
    const bool is_below = each.outbreak.final_size <= valley->low;
    const bool is_above = each.outbreak.final_size >= valley->high;
    below += is_below;
    above += is_above;
    misplaced += each.major ? is_below : is_above;
  }
  return ModeBoundary{std::ceil((valley->low + valley->high) / 2),
                      misplaced <= tolerated * std::min(below, above)};
}

}  // namespace bracon::study
