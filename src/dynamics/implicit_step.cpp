#include "dynamics/steppers.hpp"

namespace bracon {

// Odeint's Rosenbrock method would do, but it needs uBLAS, which Boost 1.74 cannot compile as
// C++20.
double implicit_step(const Rates& rates, const SparseMatrix& jacobian, const Step& from,
                     double time, double length, Step& to) {
  constexpr int order = 6;
  const std::size_t size = from.state.size();
  std::vector<std::vector<double>> table;  // the latest row of the Aitken-Neville scheme
  double work = 0;
  for (int parts = 1; parts <= order; ++parts) {
    const double part = length / parts;
    const LuFactors damping(1, -part, jacobian);
    work += damping.work();
    // Extrapolating the change, not the state, keeps rounding errors in proportion to it.
    std::vector<double> change(size);
    to.state = from.state;
    for (int done = 1; done <= parts; ++done) {
      // With the rates at the end of the part, a fast variable does not lag behind a season.
      rates(to.state, to.rates, time + done * part);
      const std::vector<double> slope = damping.solve(to.rates);
      for (std::size_t i = 0; i < size; ++i) {
        change[i] += part * slope[i];
        to.state[i] = from.state[i] + change[i];
      }
    }
    for (int column = 1; column < parts; ++column) {
      std::vector<double>& above = table[column - 1];
      for (std::size_t i = 0; i < size; ++i) {
        to.error[i] = (change[i] - above[i]) * (parts - column) / column;
        above[i] = change[i];
        change[i] += to.error[i];
      }
    }
    table.push_back(std::move(change));
  }
  for (std::size_t i = 0; i < size; ++i) to.state[i] = from.state[i] + table.back()[i];
  rates(to.state, to.rates, time + length);
  return work;
}

}  // namespace bracon
