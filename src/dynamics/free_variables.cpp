#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "bracon/dynamics/stability.hpp"

namespace bracon {

FreeVariables::FreeVariables(const System& system) {
  // Gauss-Jordan elimination, in which each sum fixes the last variable that it contains.
  std::vector<State> sums = system.conserved;
  for (const State& sum : sums) {
    if (sum.size() != system.size) throw std::logic_error("a conserved sum has the wrong size");
  }
  std::vector<std::size_t> fixed;
  for (State& sum : sums) {
    const auto last = std::find_if(sum.rbegin(), sum.rend(), [](double w) { return w != 0; });
    if (last == sum.rend()) throw std::logic_error("the conserved sums are not independent");
    const auto pivot = static_cast<std::size_t>(sum.rend() - last) - 1;
    const double weight = *last;
    for (double& value : sum) value /= weight;
    for (State& other : sums) {
      const double factor = &other == &sum ? 0 : other[pivot];
      for (std::size_t i = 0; i < system.size; ++i) other[i] -= factor * sum[i];
    }
    fixed.push_back(pivot);
  }
  for (std::size_t i = 0; i < system.size; ++i) {
    if (std::find(fixed.begin(), fixed.end(), i) != fixed.end()) continue;
    indices_.push_back(i);
    State& direction = directions_.emplace_back(system.size);
    direction[i] = 1;
    for (std::size_t s = 0; s < sums.size(); ++s) direction[fixed[s]] = -sums[s][i];
  }
}

State FreeVariables::moved(State state, const State& values) const {
  for (std::size_t f = 0; f < indices_.size(); ++f) {
    const double distance = values[f] - state[indices_[f]];
    for (std::size_t i = 0; i < state.size(); ++i) state[i] += distance * directions_[f][i];
    state[indices_[f]] = values[f];
  }
  return state;
}

Matrix FreeVariables::restricted(const Matrix& full) const {
  if (indices_.size() == full.size()) return full;
  Matrix result(indices_.size());
  for (std::size_t column = 0; column < indices_.size(); ++column) {
    const State image = full * directions_[column];
    for (std::size_t row = 0; row < indices_.size(); ++row) {
      result(row, column) = image[indices_[row]];
    }
  }
  return result;
}

}  // namespace bracon
