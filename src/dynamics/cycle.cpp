#include <algorithm>
#include <cmath>

#include "bracon/dynamics/attractor.hpp"
#include "bracon/dynamics/matrix.hpp"

namespace bracon {
namespace {

// The greatest difference in any variable, over its size. NaN stays NaN.
double relative_gap(const State& a, const State& b, const State& sizes) {
  double gap = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double here = a[i] == b[i] ? 0 : std::abs(a[i] - b[i]) / sizes[i];
    if (std::isnan(here)) return here;
    gap = std::max(gap, here);
  }
  return gap;
}

// The state `period` generations on, and its derivatives by the start.
std::pair<State, Matrix> once_round(const System& system, const State& start, std::size_t period) {
  std::pair<State, Matrix> result(start, Matrix(system.size));
  std::vector<Dual> now;
  std::vector<Dual> next(system.size);
  for (std::size_t column = 0; column < system.size; ++column) {
    now.assign(start.begin(), start.end());
    now[column].slope = 1;
    for (std::size_t k = 0; k < period; ++k) {
      system.rule(now, next);
      std::swap(now, next);
    }
    for (std::size_t row = 0; row < system.size; ++row) {
      result.first[row] = now[row].value;
      result.second(row, column) = now[row].slope;
    }
  }
  return result;
}

std::optional<Cycle> cycle_from(const System& system, const State& start, std::size_t period,
                                const State& sizes) {
  Cycle cycle{{start}};
  for (State state = system.at(start); cycle.points.size() < period; state = system.at(state)) {
    if (period % cycle.points.size() == 0 && relative_gap(state, start, sizes) < 1e-5) break;
    cycle.points.push_back(state);
  }
  const auto multipliers = once_round(system, start, cycle.points.size()).second.eigenvalues();
  if (multipliers.empty()) return std::nullopt;
  cycle.multiplier = *std::max_element(multipliers.begin(), multipliers.end(),
                                       [](auto a, auto b) { return std::abs(a) < std::abs(b); });
  auto& points = cycle.points;
  std::rotate(points.begin(), std::min_element(points.begin(), points.end()), points.end());
  return cycle;
}

}  // namespace

std::optional<Cycle> cycle_through(const System& system, State guess, std::size_t period,
                                   const State& sizes) {
  double previous = HUGE_VAL;
  for (int iteration = 0; iteration < 40; ++iteration) {
    auto [image, slopes] = once_round(system, guess, period);
    const double gap = relative_gap(image, guess, sizes);
    const bool stalled = !(gap < previous);
    if (gap <= (stalled ? 1e-11 : 1e-15)) return cycle_from(system, guess, period, sizes);
    if (stalled) break;
    previous = gap;
    for (std::size_t i = 0; i < system.size; ++i) image[i] -= guess[i];
    const State correction = slopes.plus(-1, Matrix(system.size, 1)).inverse() * image;
    for (std::size_t i = 0; i < system.size; ++i)
      guess[i] = std::max(guess[i] - correction[i], 0.0);
  }
  return std::nullopt;
}

}  // namespace bracon
