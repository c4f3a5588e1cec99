#pragma once

#include <optional>
#include <vector>

#include "reactions/mixture.hpp"

namespace bracon::reactions {

/// Tau-leaping of the second order (Anderson and Mattingly 2011; Hu, Li and Min 2011): Poisson
/// numbers of events in two halves, the second at rates extrapolated from the first.
///
/// A reaction that changes a small class is critical (Cao, Gillespie and Petzold 2005): it fires
/// singly, and ends the leap. No other class gains or loses more than 5% in a leap. Those are gross
/// flows, so a leap never outlasts the time in which a class returns to its equilibrium.
class Leaps {
 public:
  Leaps(Mixture& mixture, const Stream& random);

  /// One leap, to `until` at most. False, with the mixture as it was, if single events are needed
  /// or would be quicker.
  bool leap(double until);

  void state(Archive& archive) { archive(engine_); }

 private:
  double sort_reactions();
  double longest_for_classes() const;
  bool rates_hold_for(double length);
  void find_bends(double middle, double end);
  bool fire_half(bool second, double from, double to);
  void fire_critical(double bound);
  bool read_rates(std::vector<double>& rates, double when);

  Mixture& mixture_;
  Engine engine_;
  std::vector<bool> critical_;
  std::vector<double> gains_;  ///< of each count and total, in unit time
  std::vector<double> losses_;
  std::vector<double> rates_;  ///< at the start
  std::vector<double> later_rates_;
  std::vector<double> bends_;
  std::vector<expression::Bounds> bounds_;  ///< of the cells, over the leap
  std::vector<double> cells_before_;
  std::vector<double> fired_;  ///< in this leap
};

}  // namespace bracon::reactions
