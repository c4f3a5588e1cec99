#include "bracon/model/equations.hpp"

namespace bracon {

Solution solve(const Equations& equations, const Parameters& parameters,
               std::span<const double> times, std::uint64_t step_limit) {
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
