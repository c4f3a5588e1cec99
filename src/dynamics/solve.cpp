#include "bracon/dynamics/solve.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "bracon/core/error.hpp"
#include "bracon/dynamics/trajectory.hpp"

namespace bracon {

Solution solve(const System& system, const State& initial, std::span<const double> times,
               std::uint64_t step_limit) {
  for (const double time : times) {
    if (!std::isfinite(time) || time < 0) {
      throw InputError(fmt::format("the time {} is not at or after the start, time 0", time));
    }
    if (system.kind == System::Kind::map && time != std::floor(time)) {
      throw InputError(fmt::format("the time {} is not a whole number of generations", time));
    }
  }
  std::vector<std::size_t> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return times[a] < times[b]; });

  Solution solution;
  solution.rows.resize(times.size());
  if (!std::all_of(initial.begin(), initial.end(), [](double x) { return std::isfinite(x); })) {
    solution.status = Solution::Status::diverged;
    return solution;
  }
  Trajectory path(system, initial);
  std::uint64_t steps_left = step_limit + times.size();
  for (const std::size_t row : order) {
    const Trajectory::Progress progress = path.advance(times[row], steps_left);
    if (progress != Trajectory::Progress::arrived) {
      solution.status = progress == Trajectory::Progress::diverged ? Solution::Status::diverged
                                                                   : Solution::Status::unfinished;
      break;
    }
    solution.rows[row] = path.now();
  }
  return solution;
}

}  // namespace bracon
