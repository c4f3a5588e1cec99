#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "bracon/core/archive.hpp"
#include "dynamics/steppers.hpp"

namespace bracon {

/// The recent past of a delay equation: for each step, the quartic through the state and rates at
/// its ends and the state at its middle. Before time 0 the state is constant.
class History {
 public:
  explicit History(std::vector<double> initial) : initial_(std::move(initial)) {}

  std::size_t steps() const { return starts_.size(); }

  void add(double time, double length, const Step& from, const std::vector<double>& middle,
           const Step& to) {
    starts_.push_back(time);
    lengths_.push_back(length);
    const std::size_t size = initial_.size();
    terms_.resize(terms_.size() + terms_per_step * size);
    double* term = &terms_[terms_.size() - terms_per_step * size];
    for (std::size_t i = 0; i < size; ++i, ++term) {
      const double rise = to.state[i] - from.state[i];
      const double bend = length * from.rates[i] - rise;
      const double skew = rise - length * to.rates[i] - bend;
      term[0] = from.state[i];
      term[size] = rise;
      term[2 * size] = bend;
      term[3 * size] = skew;
      term[4 * size] = 16 * (middle[i] - from.state[i]) - 8 * rise - 4 * bend - 2 * skew;
    }
  }

  void read(double time, std::span<double> out) const {
    if (time <= 0 || starts_.empty()) {
      std::copy(initial_.begin(), initial_.end(), out.begin());
      return;
    }
    const std::size_t step = step_at(time);
    const std::size_t size = initial_.size();
    const double u = (time - starts_[step]) / lengths_[step];
    const double* term = &terms_[step * terms_per_step * size];
    for (std::size_t i = 0; i < size; ++i, ++term) {
      const double curve = term[2 * size] + u * (term[3 * size] + (1 - u) * term[4 * size]);
      out[i] = term[0] + u * (term[size] + (1 - u) * curve);
    }
  }

  /// Frees the steps before `time`, once they are half of all.
  void forget_before(double time) {
    if (steps() < 64 || starts_[steps() / 2] >= time) return;
    const auto stale = static_cast<std::ptrdiff_t>(steps() / 2 - 1);
    starts_.erase(starts_.begin(), starts_.begin() + stale);
    lengths_.erase(lengths_.begin(), lengths_.begin() + stale);
    terms_.erase(terms_.begin(), terms_.begin() + stale * terms_per_step * initial_.size());
  }

  /// Applies a linear function to every past state.
  template <class Linear>
  void transform(const Linear& linear) {
    linear(initial_);
    for (std::size_t i = 0; i < terms_.size(); i += initial_.size()) {
      linear(std::span(terms_).subspan(i, initial_.size()));
    }
  }

  void state(Archive& archive) { archive(initial_, starts_, lengths_, terms_); }

 private:
  static constexpr std::size_t terms_per_step = 5;

  std::size_t step_at(double time) const {
    const auto after = std::upper_bound(starts_.begin() + 1, starts_.end(), time);
    return static_cast<std::size_t>(after - starts_.begin()) - 1;
  }

  std::vector<double> initial_;
  std::vector<double> starts_;
  std::vector<double> lengths_;
  std::vector<double> terms_;
};

}  // namespace bracon
