#include "reactions/leaps.hpp"

#include <algorithm>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <numeric>

namespace bracon::reactions {
namespace {

constexpr double small_class = 100;     // firings from empty
constexpr double most_turnover = 0.05;  // of a class
constexpr double most_by_counts = 0.3;  // of a rate: the range that those turnovers could give it
constexpr double most_by_time = 0.02;   // of a rate
constexpr double few_events = 0.01;     // a doubt about no more than these does not matter
constexpr double most_events = 1e13;    // beyond it, the Poisson sampler loses digits

}  // namespace

Leaps::Leaps(Mixture& mixture, const Stream& random) : mixture_(mixture), engine_(random) {}

bool Leaps::read_rates(std::vector<double>& rates, double when) {
  mixture_.compute(mixture_.tables.after_anything, when);
  rates.clear();
  for (const Reaction& reaction : mixture_.tables.reactions) {
    rates.push_back(reaction.rate.in(mixture_.cells.data()));
  }
  return std::all_of(rates.begin(), rates.end(), is_valid_rate);
}

// Finds the critical ones and the flows of the others. Returns the sum of the critical rates.
double Leaps::sort_reactions() {
  const ReactionNetwork::Tables& tables = mixture_.tables;
  const auto is_critical = [&](const Reaction::Change& change) {
    return change.cell < tables.variables && (change.amount < 0 || tables.is_read[change.cell]) &&
           mixture_.cells[change.cell] < small_class * std::abs(change.amount);
  };
  critical_.clear();
  gains_.assign(tables.factors.inputs(), 0);
  losses_.assign(tables.factors.inputs(), 0);
  double critical_rates = 0;
  for (const Reaction& reaction : tables.reactions) {
    const double rate = rates_[reaction.rate.reaction];
    critical_.push_back(std::any_of(reaction.changes.begin(), reaction.changes.end(), is_critical));
    if (critical_.back()) {
      critical_rates += rate;
      continue;
    }
    for (const Reaction::Change& change : reaction.changes) {
      (change.amount > 0 ? gains_ : losses_)[change.cell] += rate * std::abs(change.amount);
    }
  }
  return critical_rates;
}

double Leaps::longest_for_classes() const {
  double length = HUGE_VAL;
  for (std::size_t i = 0; i < mixture_.tables.variables; ++i) {
    const double flow = std::max(losses_[i], mixture_.tables.is_read[i] ? gains_[i] : 0);
    if (flow > 0) length = std::min(length, most_turnover * mixture_.cells[i] / flow);
  }
  return length;
}

// Rates may be steep, switch at a threshold or follow a season. Their bounds tell.
bool Leaps::rates_hold_for(double length) {
  const ReactionNetwork::Tables& tables = mixture_.tables;
  const auto hold = [&](std::span<const Rate> rates, double share) {
    return std::all_of(rates.begin(), rates.end(), [&](const Rate& rate) {
      const expression::Bounds range = rate.in(bounds_.data());
      const double doubt = range.high - range.low;
      return doubt < HUGE_VAL && (doubt <= share * range.high || doubt * length <= few_events);
    });
  };
  bounds_.assign(mixture_.cells.begin(), mixture_.cells.end());
  if (tables.timed()) {
    bounds_[*tables.time] = {mixture_.time, mixture_.time + length};
    expression::run(tables.after_time.instructions, bounds_.data());
    if (!hold(tables.after_time.timed_rates, most_by_time)) return false;
  }
  for (std::size_t i = 0; i < gains_.size(); ++i) {
    bounds_[i].low -= losses_[i] * length;
    bounds_[i].high += gains_[i] * length;
  }
  expression::run(tables.after_anything.instructions, bounds_.data());
  return hold(tables.after_anything.rates, most_by_counts) &&
         hold(tables.after_anything.timed_rates, most_by_counts);
}

// The two halves amount to the midpoint rule. In the time, these terms make that Simpson's.
void Leaps::find_bends(double middle, double end) {
  const Update& timed = mixture_.tables.after_time;
  bends_.assign(rates_.size(), 0);
  for (const auto& [when, weight] : {std::pair(middle, -2), std::pair(end, 1)}) {
    mixture_.compute(timed, when);
    for (const Rate& rate : timed.timed_rates) {
      bends_[rate.reaction] +=
          weight * (rate.in(mixture_.cells.data()) - rates_[rate.reaction]) / 3;
    }
  }
}

// False if that leaves a class below zero, or a rate invalid.
bool Leaps::fire_half(bool second, double from, double to) {
  for (const Reaction& reaction : mixture_.tables.reactions) {
    const std::size_t i = reaction.rate.reaction;
    const double mean =
        (second ? 2 * later_rates_[i] - rates_[i] + bends_[i] : rates_[i]) * (to - from);
    if (critical_[i] || mean <= 0) continue;
    if (!(mean < 10 * most_events)) return false;
    const auto events =
        static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(engine_));
    fired_[i] += events;
    for (const Reaction::Change& change : reaction.changes) {
      mixture_.cells[change.cell] += events * change.amount;
    }
  }
  const auto counts = std::span(mixture_.cells).first(mixture_.tables.variables);
  return std::all_of(counts.begin(), counts.end(), [](double count) { return count >= 0; }) &&
         read_rates(later_rates_, to);
}

// A candidate came at the rate `bound`; the critical rates now decide what it is, if anything.
void Leaps::fire_critical(double bound) {
  double rest = engine_.uniform() * bound;
  for (const Reaction& reaction : mixture_.tables.reactions) {
    if (!critical_[reaction.rate.reaction]) continue;
    rest -= later_rates_[reaction.rate.reaction];
    if (rest < 0) {
      mixture_.fire(reaction);
      return;
    }
  }
}

bool Leaps::leap(double until) {
  const std::vector<Reaction>& reactions = mixture_.tables.reactions;
  const double start = mixture_.time;
  if (!read_rates(rates_, start)) return false;
  const double total = std::accumulate(rates_.begin(), rates_.end(), 0.0);
  const double price = 20 + 8 * static_cast<double>(reactions.size());  // in single events
  if (!is_valid_rate(total) || sort_reactions() * price > total) return false;

  double length = std::min({longest_for_classes(), most_events / total, until - start});
  for (;; length /= 2) {
    if (length * total < price || start + length == start) return false;
    if (rates_hold_for(length)) break;
  }
  double bound = 0;
  for (const Reaction& reaction : reactions) {
    // The bounds are those of mean flows, so chance gets a margin.
    if (critical_[reaction.rate.reaction]) bound += 1.25 * reaction.rate.in(bounds_.data()).high;
  }
  const double wait = bound > 0 ? engine_.exponential() / bound : HUGE_VAL;
  const double end =
      std::min(wait, length) >= until - start ? until : start + std::min(wait, length);

  cells_before_ = mixture_.cells;
  fired_.assign(reactions.size(), 0);
  const double middle = start + (end - start) / 2;
  find_bends(middle, end);
  if (!fire_half(false, start, middle) || !fire_half(true, middle, end)) {
    mixture_.cells = cells_before_;
    return false;
  }
  mixture_.time = end;
  for (std::size_t i = 0; i < reactions.size(); ++i) mixture_.count(reactions[i], fired_[i]);
  if (wait < length) fire_critical(bound);
  return true;
}

}  // namespace bracon::reactions
