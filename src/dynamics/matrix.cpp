#include "bracon/dynamics/matrix.hpp"

#include <utility>

#include "dynamics/sparse.hpp"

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

Matrix Matrix::inverse() const {
  SparseMatrix columns(size_);
  for (std::size_t j = 0; j < size_; ++j) {
    for (std::size_t i = 0; i < size_; ++i) columns[j].push_back({i, (*this)(i, j)});
  }
  const LuFactors factors(0, 1, columns);
  Matrix result(size_);
  for (std::size_t j = 0; j < size_; ++j) {
    std::vector<double> column(size_);
    column[j] = 1;
    column = factors.solve(std::move(column));
    for (std::size_t i = 0; i < size_; ++i) result(i, j) = column[i];
  }
  return result;
}

}  // namespace bracon
