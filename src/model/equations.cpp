#include "bracon/model/equations.hpp"

namespace bracon {

Solution solve(const Equations& equations, const Parameters& parameters,
               std::span<const double> times, std::uint64_t step_limit,
               std::span<const double> since) {
  if (equations.solve) {
    if (!since.empty() || times.empty())
      return equations.solve(parameters, times, since, step_limit);
    std::vector<double> before{0};
    before.insert(before.end(), times.begin(), times.end() - 1);
    return equations.solve(parameters, times, before, step_limit);
  }
  Solution solution =
      solve(equations.system(parameters), equations.initial(parameters), times, step_limit);
  if (equations.observe) {
    for (State& row : solution.rows) {
      if (!row.empty()) row = equations.observe(row);
    }
  }
  return solution;
}

}  // namespace bracon
