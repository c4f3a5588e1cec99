#include "bracon/dynamics/matrix.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>

namespace bracon {
namespace {

// Evens out rows and columns by powers of two, so that the units of the variables do not cost the
// eigenvalues their accuracy (Parlett and Reinsch 1969).
void balance(Eigen::MatrixXd& matrix) {
  bool changed = true;
  for (int round = 0; changed && round < 100; ++round) {
    changed = false;
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
      double row = 0;
      double column = 0;
      for (Eigen::Index j = 0; j < matrix.rows(); ++j) {
        if (j == i) continue;
        row += std::abs(matrix(i, j));
        column += std::abs(matrix(j, i));
      }
      if (!std::isnormal(row) || !std::isnormal(column)) continue;
      const int shift = (std::ilogb(row) - std::ilogb(column)) / 2;
      if (shift == 0) continue;
      changed = true;
      for (Eigen::Index j = 0; j < matrix.rows(); ++j) {
        if (j == i) continue;
        matrix(i, j) = std::ldexp(matrix(i, j), -shift);
        matrix(j, i) = std::ldexp(matrix(j, i), shift);
      }
    }
  }
}

}  // namespace

Matrix Matrix::plus(double factor, const Matrix& other) const {
  Matrix sum = *this;
  for (std::size_t i = 0; i < values_.size(); ++i) sum.values_[i] += factor * other.values_[i];
  return sum;
}

std::vector<double> Matrix::operator*(const std::vector<double>& vector) const {
  std::vector<double> product(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j < size_; ++j) product[i] += (*this)(i, j) * vector[j];
  }
  return product;
}

// Eigen reads the rows as columns. The transpose has the same eigenvalues and the transposed
// inverse, so nothing needs turning round.
Matrix Matrix::inverse() const {
  const auto n = static_cast<Eigen::Index>(size_);
  const Eigen::MatrixXd transpose = Eigen::Map<const Eigen::MatrixXd>(values_.data(), n, n);
  const Eigen::MatrixXd inverted = Eigen::PartialPivLU<Eigen::MatrixXd>(transpose).inverse();
  Matrix result(size_);
  std::copy_n(inverted.data(), values_.size(), result.values_.begin());
  return result;
}

std::vector<std::complex<double>> Matrix::eigenvalues() const {
  const auto finite = [](double value) { return std::isfinite(value); };
  if (size_ == 0 || !std::all_of(values_.begin(), values_.end(), finite)) return {};
  if (size_ == 1) return {values_[0]};
  const auto n = static_cast<Eigen::Index>(size_);
  Eigen::MatrixXd transpose = Eigen::Map<const Eigen::MatrixXd>(values_.data(), n, n);
  balance(transpose);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(transpose, false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().data(), solver.eigenvalues().data() + n};
}

double Matrix::spectral_radius() const {
  const auto all = eigenvalues();
  if (all.size() != size_) return std::numeric_limits<double>::quiet_NaN();
  double radius = 0;
  for (const auto& value : all) radius = std::max(radius, std::abs(value));
  return radius;
}

}  // namespace bracon
