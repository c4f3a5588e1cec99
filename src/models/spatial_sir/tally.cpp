#include "models/spatial_sir/tally.hpp"

#include <algorithm>

namespace bracon::sir {
namespace {

void add_to_class(std::vector<double>& frequencies, std::size_t value) {
  if (value >= frequencies.size()) frequencies.resize(value + 1);
  ++frequencies[value];
}

}  // namespace

Tally::Tally(const Settings& settings, const InitialPopulation& initial)
    : arena_(settings.arena),
      census_(initial.census),
      infections_(census_.infectious),
      peak_(census_.infectious) {
  if (initial.origin && !settings.transmission.global) {
    origin_ = initial.origin;
    for (const std::uint32_t i : those_who_are(Health::infectious, initial.health)) {
      extend_front(initial.everyone[i]);
    }
  }
  stamp(0);
}

bool Tally::over(const Settings& settings) const {
  const bool can_infect = census_.susceptible > 0 && settings.transmission.peak_rate > 0;
  const bool can_wane = census_.removed > 0 && settings.waning > 0;
  return !can_wane && (census_.infectious == 0 || (settings.gamma == 0 && !can_infect));
}

void Tally::open(const Interval& interval) {
  if ((interval.from + interval.to) / 2 > horizon_) incidence_ = 0;
  horizon_ = interval.to;
}

void Tally::infect(Point place) {
  --census_.susceptible;
  ++census_.infectious;
  ++incidence_;
  ++infections_;
  extend_front(place);
}

void Tally::extend_front(Point place) {
  if (origin_) front_ = std::max(front_, arena_.distance(place, *origin_));
}

void Tally::remove(const Case& finished) {
  --census_.infectious;
  ++census_.removed;
  add_to_class(secondary_, finished.secondary);
  if (finished.is_first) add_to_class(first_secondary_, finished.secondary);
}

void Tally::wane(std::uint64_t count) {
  census_.removed -= count;
  census_.susceptible += count;
}

void Tally::stamp(double time) {
  if (census_.infectious > peak_) {
    peak_ = census_.infectious;
    peak_time_ = time;
  }
  if (census_.infectious == 0) end_time_ = std::min(end_time_, time);
}

void Tally::observe(Observer& observer) const {
  observer.series("susceptible", static_cast<double>(census_.susceptible));
  observer.series("infectious", static_cast<double>(census_.infectious));
  observer.series("removed", static_cast<double>(census_.removed));
  observer.series("front", front_);
  // A replicate that has settled is observed at all later times, when nothing is new.
  const bool settled_earlier = observer.time() > horizon_;
  observer.series("incidence", settled_earlier ? 0 : static_cast<double>(incidence_));
  if (settled_earlier) return;

  observer.total("final_size", static_cast<double>(infections_));
  observer.total("peak", static_cast<double>(peak_));
  observer.total("peak_time", peak_time_);
  if (end_time_ != never) observer.total("outbreak_duration", end_time_);
  observer.distribution("secondary_case_counts", secondary_);
  observer.distribution("first_case_counts", first_secondary_);
}

void Tally::state(Archive& archive) {
  archive(census_, horizon_, incidence_, infections_, peak_, peak_time_, end_time_, front_,
          secondary_, first_secondary_);
}

void observe_places(Observer& observer, const Population& everyone,
                    std::span<const Health> health) {
  observer.points("susceptible", places_of(Health::susceptible, health, everyone));
  observer.points("infectious", places_of(Health::infectious, health, everyone));
  observer.points("removed", places_of(Health::removed, health, everyone));
}

}  // namespace bracon::sir
