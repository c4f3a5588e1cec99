#include "ensemble/tasks/watched_statistic.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "bracon/model/search_theory.hpp"
#include "model/lookup.hpp"

namespace bracon::ensemble {

WatchedStatistic::WatchedStatistic(const Description& description, const std::string& name,
                                   std::size_t first_time)
    : description_(description), first_time_(first_time) {
  if (const auto series = find_declared(description.series, name)) {
    kind_ = Kind::series;
    index_ = *series;
  } else if (const auto total = find_declared(description.totals, name)) {
    kind_ = Kind::total;
    index_ = *total;
  } else if (name == "cv2" && description.search) {
    const auto attacks = find_declared(description.distributions, description.search->attacks);
    if (!attacks) throw std::logic_error("the model's search theory names no distribution of it");
    kind_ = Kind::cv2;
    index_ = *attacks;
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
      for (std::size_t time = first_time_; time < record.times; ++time) {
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
  for (std::size_t i = 0; i < record.series.size(); ++i) {
    const bool population = description_.series[i].kind == Quantity::Kind::population;
    if (population && record.times > 0 && record.series[i].back() == 0) return false;
  }
  return true;
}

}  // namespace bracon::ensemble
