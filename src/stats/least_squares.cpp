#include "bracon/stats/least_squares.hpp"

#include "bracon/stats/estimate.hpp"

#include <Eigen/Core>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using SquareSvd = Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner>;

// Residuals good to 1e-10, differenced over 1e-4, give derivatives good to 1e-6. An effect below
// 1e-5, whose square this is, cannot be told from none.
constexpr double difference_step = 1e-4;
constexpr double negligible = 1e-10;

double dot_product(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// Central differences; one-sided at a bound or where the model ends; nothing if on both sides.
std::optional<std::vector<double>> jacobian_column(const LeastSquares& problem,
                                                   const std::vector<double>& point,
                                                   const std::vector<double>& here, std::size_t j) {
  const auto probe = [&](double step) {
    std::vector<double> moved = point;
    moved[j] = std::clamp(point[j] + step, problem.low[j], problem.high[j]);
    auto there = moved[j] == point[j] ? std::nullopt : problem.residuals(moved);
    return there ? std::pair(moved[j], std::move(*there)) : std::pair(point[j], here);
  };
  auto [above, column] = probe(difference_step);
  const auto [below, before] = probe(-difference_step);
  if (above == below) return std::nullopt;
  for (std::size_t i = 0; i < column.size(); ++i) {
    column[i] = (column[i] - before[i]) / (above - below);
  }
  return column;
}

/// J'J and J'r, with zeros for the unknowns that have no effect or press against a bound.
struct NormalEquations {
  MatrixXd curvature;
  VectorXd gradient;
  std::vector<bool> on_bound;
  std::vector<bool> moves;  ///< for each residual, whether any unknown changes it
  bool complete = true;     ///< every derivative exists

  NormalEquations(const LeastSquares& problem, const std::vector<double>& point,
                  const std::vector<double>& residuals)
      : curvature(MatrixXd::Zero(point.size(), point.size())),
        gradient(VectorXd::Zero(point.size())),
        on_bound(point.size()),
        moves(residuals.size()) {
    std::vector<std::vector<double>> columns(point.size());
    for (std::size_t j = 0; j < point.size(); ++j) {
      auto column = jacobian_column(problem, point, residuals, j);
      const double effect = column ? dot_product(*column, *column) : 0;
      complete = complete && column && std::isfinite(effect);
      for (std::size_t i = 0; i < moves.size(); ++i) {
        if (!column || (*column)[i] != 0) moves[i] = true;
      }
      if (!std::isfinite(effect) || effect <= negligible * std::pow(problem.data_norm, 2)) continue;
      const double slope = dot_product(*column, residuals);
      on_bound[j] = slope > 0 ? point[j] == problem.low[j] : point[j] == problem.high[j];
      if (on_bound[j]) continue;
      gradient(j) = slope;
      columns[j] = std::move(*column);
      for (std::size_t i = 0; i <= j; ++i) {
        curvature(i, j) = curvature(j, i) = dot_product(columns[i], columns[j]);
      }
    }
  }
};

/// The inverse of J'J on the directions that the data determine.
struct PartialInverse {
  MatrixXd inverse;
  VectorXd undetermined;  ///< each unknown's share in the other directions
  Index rank = 0;

  explicit PartialInverse(const MatrixXd& curvature)
      : inverse(MatrixXd::Zero(curvature.rows(), curvature.rows())),
        undetermined(VectorXd::Zero(curvature.rows())) {
    const VectorXd scale =
        curvature.diagonal().unaryExpr([](double d) { return d > 0 ? 1 / std::sqrt(d) : 0; });
    const SquareSvd svd(scale.asDiagonal() * curvature * scale.asDiagonal(), Eigen::ComputeFullV);
    for (Index k = 0; k < curvature.rows(); ++k) {
      const VectorXd direction = svd.matrixV().col(k);
      if (svd.singularValues()(k) > negligible) {
        const VectorXd scaled = scale.cwiseProduct(direction);
        inverse += scaled.lazyProduct(scaled.transpose()) / svd.singularValues()(k);
        ++rank;
      } else {
        undetermined += direction.cwiseAbs2();
      }
    }
  }
};

class Descender {
 public:
  Descender(const LeastSquares& problem, const std::vector<double>& start) : problem_(problem) {
    state_.point = start;
    try_point(start);
  }

  Descent run(int max_iterations) && {
    if (std::isinf(state_.sum_of_squares)) return std::move(state_);
    // Data that the model meets exactly leave only the solver's noise to be lowered.
    const double noise = std::pow(1e-8 * problem_.data_norm, 2);
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
      const NormalEquations normal(problem_, state_.point, residuals_);
      const PartialInverse partial(normal.curvature);
      const double promised = normal.gradient.dot(partial.inverse.lazyProduct(normal.gradient));
      state_.converged = normal.complete && promised <= 1e-6 * state_.sum_of_squares + noise;
      if (promised <= 1e-13 * state_.sum_of_squares || !step(normal)) break;
    }
    return std::move(state_);
  }

 private:
  bool try_point(const std::vector<double>& point) {
    auto residuals = problem_.residuals(point);
    if (!residuals) return false;
    const double sum = dot_product(*residuals, *residuals);
    if (!(sum < state_.sum_of_squares)) return false;
    state_.point = point;
    state_.sum_of_squares = sum;
    residuals_ = std::move(*residuals);
    return true;
  }

  /// Damps the step until it lowers the sum; false if none does.
  bool step(const NormalEquations& normal) {
    constexpr double longest_step = 2;
    const SquareSvd svd(normal.curvature, Eigen::ComputeFullV);
    const VectorXd pull = svd.matrixV().transpose().lazyProduct(normal.gradient);
    while (damping_ < 1e12) {
      const VectorXd damped = svd.singularValues().array() + damping_ * svd.singularValues()(0);
      const VectorXd move = -svd.matrixV().lazyProduct(pull.cwiseQuotient(damped));
      const double length = move.cwiseAbs().maxCoeff();
      if (!(length > 1e-11)) return false;
      std::vector<double> point = state_.point;
      for (std::size_t j = 0; j < point.size(); ++j) {
        if (normal.curvature(j, j) == 0) continue;
        point[j] = std::clamp(point[j] + move(j), problem_.low[j], problem_.high[j]);
      }
      if (length <= longest_step && try_point(point)) {
        damping_ = std::max(damping_ / 5, 1e-14);
        return true;
      }
      damping_ *= 4;
    }
    return false;
  }

  const LeastSquares& problem_;
  Descent state_;
  std::vector<double> residuals_;
  double damping_ = 1e-3;  ///< relative to the greatest curvature
};

}  // namespace

Descent descend(const LeastSquares& problem, const std::vector<double>& start, int max_iterations) {
  return Descender(problem, start).run(max_iterations);
}

Uncertainty uncertainty_at(const LeastSquares& problem, const std::vector<double>& point) {
  const std::vector<double> residuals = problem.residuals(point).value();
  const NormalEquations normal(problem, point, residuals);
  const PartialInverse partial(normal.curvature);
  const std::size_t size = point.size();

  // A datum that was copied into a fixed value of the model says nothing of the errors' size.
  std::size_t observations = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    if (normal.moves[i] || std::abs(residuals[i]) > 1e-14 * problem.data_norm) ++observations;
  }
  Uncertainty result{std::vector(size, not_estimated),
                     std::vector(size, std::vector(size, not_estimated)),
                     normal.on_bound,
                     std::vector<bool>(size),
                     observations,
                     static_cast<double>(observations) - static_cast<double>(partial.rank)};
  const double variance = result.degrees_of_freedom > 0
                              ? dot_product(residuals, residuals) / result.degrees_of_freedom
                              : not_estimated;
  const auto determined = [&](std::size_t j) { return partial.undetermined(j) < 1e-6; };
  for (std::size_t j = 0; j < size; ++j) {
    result.identifiable[j] = determined(j) || normal.on_bound[j];
    if (!determined(j)) continue;
    result.standard_errors[j] = std::sqrt(variance * partial.inverse(j, j));
    for (std::size_t i = 0; i < size; ++i) {
      if (!determined(i)) continue;
      result.correlations[i][j] =
          partial.inverse(i, j) / std::sqrt(partial.inverse(i, i) * partial.inverse(j, j));
    }
  }
  return result;
}

}  // namespace bracon
