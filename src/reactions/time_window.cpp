#include "reactions/time_window.hpp"

#include <algorithm>
#include <cmath>

namespace bracon::reactions {
namespace {

bool may_be_undefined(const expression::Instruction& step, const expression::Bounds* cells) {
  using expression::Operation;
  const double least = cells[step.arguments[0]].low;
  const expression::Bounds exponent = cells[step.arguments[1]];
  if (step.operation == Operation::power) {
    return least < 0 && (exponent.low != exponent.high || exponent.low != std::floor(exponent.low));
  }
  if (step.operation == Operation::log1p) return least < -1;
  return (step.operation == Operation::sqrt || step.operation == Operation::log) && least < 0;
}

}  // namespace

void TimeWindow::open(Mixture& mixture, double other_rates) {
  const ReactionNetwork::Tables& tables = mixture.tables;
  const double now = mixture.time;
  const double soonest = std::nextafter(now, HUGE_VAL);
  cells_.assign(mixture.cells.begin(), mixture.cells.end());
  for (length_ = std::min(2 * length_, 1e300); (end_ = now + length_) > soonest; length_ /= 2) {
    cells_[*tables.time] = {now, end_};
    expression::run(tables.after_time.instructions, cells_.data());
    if (is_tight(mixture, other_rates)) return;
  }
  // No time lies between the ends of the shortest window.
  end_ = soonest;
  length_ = 2 * (soonest - now);
  mixture.compute(tables.after_time, now);
  cells_.assign(mixture.cells.begin(), mixture.cells.end());
}

bool TimeWindow::is_tight(Mixture& mixture, double other_rates) const {
  const Update& timed = mixture.tables.after_time;
  double total = other_rates;
  double doubt = 0;
  double below_zero = 0;
  for (const Rate& rate : timed.timed_rates) {
    const expression::Bounds range = bounds(rate);
    total += range.high;
    doubt += range.high - range.low;
    below_zero -= std::min(range.low, 0.0);
  }
  if (!is_valid_rate(total) || below_zero * length_ > 0.01) return false;
  if (doubt * length_ > 1 && doubt > 0.1 * total) return false;
  mixture.compute(timed, end_);
  return std::all_of(timed.timed_rates.begin(), timed.timed_rates.end(), [&](const Rate& rate) {
    return is_valid_rate(rate.in(mixture.cells.data()));
  });
}

void TimeWindow::follow(const Mixture& mixture, const Reaction& reaction) {
  for (const Reaction::Change& change : reaction.changes) {
    cells_[change.cell] = mixture.cells[change.cell];
  }
  if (!reaction.update->instructions.empty()) {
    expression::run(reaction.update->instructions, cells_.data());
  }
}

bool TimeWindow::closed_for_good(const Mixture& mixture) const {
  const ReactionNetwork::Tables& tables = mixture.tables;
  std::vector<expression::Bounds> cells = cells_;
  cells[*tables.time] = {mixture.time, HUGE_VAL};
  expression::run(tables.after_time.instructions, cells.data());
  // Bounds say nothing of NaN, which is a fault still to come.
  for (const expression::Instruction& step : tables.after_time.instructions) {
    if (may_be_undefined(step, cells.data())) return false;
  }
  const auto is_zero = [&](std::uint32_t cell) {
    return cells[cell].low == 0 && cells[cell].high == 0;
  };
  return std::all_of(tables.after_time.timed_rates.begin(), tables.after_time.timed_rates.end(),
                     [&](const Rate& rate) {
                       return std::any_of(rate.factors.begin(), rate.factors.end(), is_zero);
                     });
}

}  // namespace bracon::reactions
