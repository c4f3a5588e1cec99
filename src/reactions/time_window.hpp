#pragma once

#include <vector>

#include "reactions/mixture.hpp"

namespace bracon::reactions {

/// Bounds on the rates that depend on the time, from now to `end()`, by interval arithmetic. The
/// window is kept so short that few candidate events are refused. It also closes where a rate turns
/// negative; a dip that is worth less than a hundredth of an event may pass as a rate of 0.
class TimeWindow {
 public:
  /// The mixture's cells must be up to date and its rates valid. `other_rates` is the sum of
  /// those that do not depend on the time.
  void open(Mixture& mixture, double other_rates);
  double end() const { return end_; }

  /// After an event.
  void follow(const Mixture& mixture, const Reaction& reaction);

  expression::Bounds bounds(const Rate& rate) const { return rate.in(cells_.data()); }
  /// Whether these rates are 0 from now on, for as long as no event happens.
  bool closed_for_good(const Mixture& mixture) const;

  void state(Archive& archive) { archive(cells_, end_, length_); }

 private:
  bool is_tight(Mixture& mixture, double other_rates) const;

  std::vector<expression::Bounds> cells_;
  double end_ = HUGE_VAL;
  double length_ = 1;
};

}  // namespace bracon::reactions
