#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace bracon {

/// A small square matrix.
class Matrix {
 public:
  Matrix() = default;
  explicit Matrix(std::size_t size, double diagonal = 0) : size_(size), values_(size * size) {
    for (std::size_t i = 0; i < size; ++i) (*this)(i, i) = diagonal;
  }

  std::size_t size() const { return size_; }
  double& operator()(std::size_t row, std::size_t column) { return values_[row * size_ + column]; }
  double operator()(std::size_t row, std::size_t column) const {
    return values_[row * size_ + column];
  }

  /// This plus `factor` times `other`.
  Matrix plus(double factor, const Matrix& other) const;
  std::vector<double> operator*(const std::vector<double>& vector) const;

  /// Not finite if the matrix is singular.
  Matrix inverse() const;
  /// In no particular order. Empty if the matrix is not finite. `errors` receives how far each
  /// moves when the balanced matrix is disturbed by as much as rounding does.
  std::vector<std::complex<double>> eigenvalues(std::vector<double>* errors = nullptr) const;
  /// The greatest modulus of an eigenvalue; not finite if the matrix is not.
  double spectral_radius() const;

 private:
  std::size_t size_ = 0;
  std::vector<double> values_;
};

}  // namespace bracon
