// Nonlinear least squares within bounds, by the method of Levenberg and Marquardt.
#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace bracon {

/// The unknowns must be scaled so that 1 is a large change in each, as it is for logarithms.
struct LeastSquares {
  /// Nothing where the model has no value. It may be noisy at a relative 1e-10.
  std::function<std::optional<std::vector<double>>(const std::vector<double>&)> residuals;
  std::vector<double> low;
  std::vector<double> high;
  /// The length of the vector of data, against which a residual or an effect is negligible.
  double data_norm = 1;
};

struct Descent {
  std::vector<double> point;
  double sum_of_squares = std::numeric_limits<double>::infinity();
  /// No step within the bounds promises to lower the sum by more than a millionth of it.
  bool converged = false;
};

Descent descend(const LeastSquares& problem, const std::vector<double>& start, int max_iterations);

/// From the linear approximation at a minimum. NaN for unknowns on a bound or not identifiable.
struct Uncertainty {
  std::vector<double> standard_errors;
  std::vector<std::vector<double>> correlations;
  std::vector<bool> on_bound;
  /// False if a change in it, alone or with others, leaves the residuals as they are.
  std::vector<bool> identifiable;
  /// The residuals that count: all but those that are 0 whatever the unknowns are.
  std::size_t observations = 0;
  double degrees_of_freedom = 0;
};

/// The residuals must exist at `point`.
Uncertainty uncertainty_at(const LeastSquares& problem, const std::vector<double>& point);

}  // namespace bracon
