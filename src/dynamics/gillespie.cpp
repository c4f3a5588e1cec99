#include "bracon/dynamics/gillespie.hpp"

#include <cmath>
#include <stdexcept>

namespace bracon {

Gillespie::Gillespie(std::vector<Transition> transitions, const State& initial, double size,
                     double limit, const Stream& random)
    : transitions_(std::move(transitions)),
      size_(size),
      limit_(limit),
      cumulative_(transitions_.size()),
      engine_(random("events")) {
  if (transitions_.empty()) throw std::logic_error("these equations have no transitions");
  for (const double value : initial) {
    counts_.push_back(std::round(value * size));
    densities_.push_back(counts_.back() / size);
  }
  schedule();
}

Gillespie::Progress Gillespie::advance(double until, std::uint64_t events) {
  for (; std::isfinite(cumulative_.back()); --events) {
    if (next_event_ > until) return Progress::arrived;
    if (events == 0) return Progress::paused;
    const double pick = engine_.uniform() * cumulative_.back();
    std::size_t chosen = 0;
    while (cumulative_[chosen] < pick || cumulative_[chosen] == 0) ++chosen;

    const Transition& event = transitions_[chosen];
    double total = 0;
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      counts_[i] += event.change[i];
      if (counts_[i] < 0) {
        throw std::logic_error(
            "the transition \"" + event.name +
            "\" took an individual from an empty class; its rate must be 0 then");
      }
      densities_[i] = counts_[i] / size_;
      total += counts_[i];
    }
    if (total > limit_) return Progress::over_limit;
    schedule();
  }
  return Progress::diverged;
}

void Gillespie::schedule() {
  double sum = 0;
  for (std::size_t i = 0; i < transitions_.size(); ++i) {
    double rate = 0;
    transitions_[i].rate(densities_, std::span(&rate, 1));
    if (rate < 0) {
      throw std::logic_error("the transition \"" + transitions_[i].name + "\" has a negative rate");
    }
    cumulative_[i] = sum += rate;
  }
  next_event_ += engine_.exponential() / (sum * size_);  // never, if the sum is 0
}

}  // namespace bracon
