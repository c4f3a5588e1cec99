#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

#include "bracon/dynamics/matrix.hpp"
#include "bracon/random/stream.hpp"
#include "dynamics/balance.hpp"

namespace bracon {
namespace {

double greatest_entry(const Matrix& matrix) {
  double greatest = 0;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (!std::isfinite(matrix(i, j))) return HUGE_VAL;
      greatest = std::max(greatest, std::abs(matrix(i, j)));
    }
  }
  return greatest;
}

// Empty if the QR iteration fails. Eigen's EigenSolver takes the same two steps, but brings code
// for eigenvectors that takes several times as long to compile.
std::vector<std::complex<double>> schur_eigenvalues(const Matrix& block) {
  if (block.size() == 1) return {block(0, 0)};
  using Dense = Eigen::MatrixXd;
  const auto n = static_cast<Eigen::Index>(block.size());
  const int scale = std::ilogb(greatest_entry(block));
  Dense dense(n, n);
  for (Eigen::Index i = 0; i < n; ++i) {
    for (Eigen::Index j = 0; j < n; ++j) dense(i, j) = std::ldexp(block(j, i), -scale);
  }
  const Eigen::HessenbergDecomposition<Dense> hessenberg(dense);
  for (Eigen::Index i = 0; i < n; ++i) {
    for (Eigen::Index j = 0; j < n; ++j) {
      dense(i, j) = i > j + 1 ? 0 : hessenberg.packedMatrix()(i, j);
    }
  }
  Eigen::RealSchur<Dense> schur(n);
  if (schur.computeFromHessenberg(dense, dense, false).info() != Eigen::Success) return {};

  const auto t = [&](Eigen::Index i, Eigen::Index j) {
    return static_cast<double>(schur.matrixT()(i, j));
  };
  std::vector<std::complex<double>> values;
  for (Eigen::Index i = 0; i < n; ++i) {
    if (i + 1 == n || t(i + 1, i) == 0) {
      values.emplace_back(std::ldexp(t(i, i), scale));
      continue;
    }
    const double half = (t(i, i) - t(i + 1, i + 1)) / 2;
    const double turn = std::sqrt(std::abs(half * half + t(i + 1, i) * t(i, i + 1)));
    const double real = std::ldexp(t(i + 1, i + 1) + half, scale);
    values.emplace_back(real, std::ldexp(turn, scale));
    values.emplace_back(real, -std::ldexp(turn, scale));
    ++i;
  }
  return values;
}

Matrix disturbed_by_rounding(Matrix block) {
  const double size = 2 * std::numeric_limits<double>::epsilon() * greatest_entry(block);
  Engine engine(Stream(0)("rounding"));
  for (std::size_t i = 0; i < block.size(); ++i) {
    for (std::size_t j = 0; j < block.size(); ++j) block(i, j) += size * (4 * engine.uniform() - 2);
  }
  return block;
}

}  // namespace

std::vector<std::complex<double>> Matrix::eigenvalues(std::vector<double>* errors) const {
  if (errors != nullptr) errors->clear();
  if (!std::isfinite(greatest_entry(*this))) return {};
  std::vector<std::complex<double>> all;
  for (const Matrix& block : balanced_blocks(*this)) {
    const auto values = schur_eigenvalues(block);
    if (values.empty()) return {};
    all.insert(all.end(), values.begin(), values.end());
    if (errors == nullptr) continue;
    const auto moved = schur_eigenvalues(disturbed_by_rounding(block));
    for (const std::complex<double>& value : values) {
      double nearest = HUGE_VAL;
      for (const auto& other : moved) nearest = std::min(nearest, std::abs(other - value));
      errors->push_back(nearest);
    }
  }
  return all;
}

double Matrix::spectral_radius() const {
  const auto all = eigenvalues();
  if (all.size() != size_) return std::numeric_limits<double>::quiet_NaN();
  double radius = 0;
  for (const auto& value : all) radius = std::max(radius, std::abs(value));
  return radius;
}

}  // namespace bracon
