#pragma once

#include <cstdint>

#include "reactions/event_draws.hpp"
#include "reactions/mixture.hpp"
#include "reactions/time_window.hpp"

namespace bracon::reactions {

/// Event by event (Gillespie 1977). A rate that depends on the time stands in the tree with its
/// upper bound, and a candidate event happens with the share of that which the rate then has
/// (Lewis and Shedler 1979).
class DirectMethod {
 public:
  DirectMethod(Mixture& mixture, const Stream& random);

  /// After the mixture was changed by anything else. The event that was drawn is forgotten.
  void restart();
  /// Counts each event, refused candidate and new window off `steps`.
  Progress advance(double until, std::uint64_t& steps);
  bool absorbed() const;

  void state(Archive& archive) { archive(rates_, draws_, window_, next_, share_, refusals_); }

 private:
  template <bool timed>
  Progress follow(double until, std::uint64_t& steps);
  template <bool timed>
  bool update(const Reaction& reaction);
  bool run_small(double until, std::uint64_t& steps);
  bool happens(const Rate& rate, double rest);
  void schedule();

  Mixture& mixture_;
  RateTree rates_;
  EventDraws draws_;
  TimeWindow window_;
  double next_ = HUGE_VAL;  ///< the time of the next event or candidate
  double share_ = 0;        ///< which chooses it
  int refusals_ = 0;        ///< in this window
};

}  // namespace bracon::reactions
