#include "ensemble/tasks/watched_statistic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "model/lookup.hpp"

namespace bracon::ensemble {

WatchedStatistic::WatchedStatistic(const Description& description, const std::string& name,
                                   std::size_t first_time)
    : first_time_(first_time) {
  const Roles roles = roles_of(description);
  for (std::size_t i = 0; i < description.series.size(); ++i) {
    if (has_role(roles, description.series[i].name, Role::population)) populations_.push_back(i);
  }
  const RecordRole* counts = find_role(roles, Role::counts_per_individual);
  if (const auto series = find_declared(description.series, name)) {
    kind_ = Kind::series;
    index_ = *series;
  } else if (const auto total = find_declared(description.totals, name)) {
    kind_ = Kind::total;
    index_ = *total;
  } else if (name == "cv2" && counts != nullptr) {
    const auto index = find_declared(description.distributions, counts->record);
    if (!index) throw std::logic_error("the model's counts per individual are no distribution");
    kind_ = Kind::cv2;
    index_ = *index;
    if (!description.distributions[index_].at_every_time) first_time_ = 0;
  } else if (name != "persistence") {
    throw std::logic_error("no statistic is called " + name);
  }
}

void WatchedStatistic::add(const Record& record) {
  const bool whole = record.outcome == Outcome::completed || record.outcome == Outcome::settled;
  switch (kind_) {
    case Kind::series:
      if (whole) add_mean(record.series[index_]);
      break;
    case Kind::total:
      if (whole && !std::isnan(record.totals[index_])) mean_.add(record.totals[index_]);
      break;
    case Kind::cv2:
      for (std::size_t time = first_time_; time < record.distributions[index_].size(); ++time) {
        cv2_.add(record.distributions[index_][time]);
      }
      cv2_.end_replicate();
      break;
    case Kind::persistence:
      ++trials_;
      if (persists(record)) ++(whole ? successes_ : unknown_);
      break;
  }
}

Estimate WatchedStatistic::estimate() const {
  if (kind_ != Kind::persistence) return kind_ == Kind::cv2 ? cv2_.estimate() : mean_.estimate();
  // A replicate that was lost while alive might have gone either way.
  Estimate share = estimate_proportion(successes_, trials_);
  share.high = estimate_proportion(successes_ + unknown_, trials_).high;
  return share;
}

void WatchedStatistic::add_mean(std::span<const double> series) {
  if (first_time_ >= series.size()) return;
  series = series.subspan(first_time_);
  mean_.add(std::accumulate(series.begin(), series.end(), 0.0) /
            static_cast<double>(series.size()));
}

bool WatchedStatistic::persists(const Record& record) const {
  return record.times == 0 ||
         std::none_of(populations_.begin(), populations_.end(),
                      [&](std::size_t i) { return record.series[i].back() == 0; });
}

}  // namespace bracon::ensemble
