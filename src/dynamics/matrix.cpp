#include "bracon/dynamics/matrix.hpp"

#include <cmath>
#include <utility>

namespace bracon {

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

// Gauss-Jordan elimination with partial pivoting. Eigen's blocked LU gains nothing at these sizes,
// and takes as long to compile as all the solvers.
Matrix Matrix::inverse() const {
  Matrix left = *this;
  Matrix right(size_, 1);
  for (std::size_t k = 0; k < size_; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < size_; ++i) {
      if (std::abs(left(i, k)) > std::abs(left(best, k))) best = i;
    }
    const double pivot = left(best, k);
    for (Matrix* side : {&left, &right}) {
      for (std::size_t j = 0; j < size_; ++j) {
        std::swap((*side)(k, j), (*side)(best, j));
        (*side)(k, j) /= pivot;
      }
    }
    for (std::size_t i = 0; i < size_; ++i) {
      if (i == k) continue;
      const double factor = left(i, k);
      for (std::size_t j = 0; j < size_; ++j) {
        left(i, j) -= factor * left(k, j);
        right(i, j) -= factor * right(k, j);
      }
    }
  }
  return right;
}

}  // namespace bracon
