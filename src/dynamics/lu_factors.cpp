#include "dynamics/lu_factors.hpp"

#include <cmath>
#include <utility>

namespace bracon {

LuFactors::LuFactors(Matrix matrix) {
  const std::size_t size = matrix.size();
  pivots_.reserve(size);
  entries_.reserve(4 * size);
  for (std::size_t k = 0; k < size; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < size; ++i) {
      if (std::abs(matrix(i, k)) > std::abs(matrix(best, k))) best = i;
    }
    for (std::size_t j = k; j < size; ++j) std::swap(matrix(k, j), matrix(best, j));

    Pivot pivot{best, matrix(k, k), entries_.size()};
    for (std::size_t j = k + 1; j < size; ++j) {
      if (matrix(k, j) != 0) entries_.push_back({j, matrix(k, j)});
    }
    pivot.below = entries_.size();
    for (std::size_t i = k + 1; i < size; ++i) {
      if (matrix(i, k) == 0) continue;
      const double factor = matrix(i, k) / pivot.value;
      for (std::size_t e = pivot.right; e < pivot.below; ++e) {
        matrix(i, entries_[e].index) -= factor * entries_[e].value;
      }
      entries_.push_back({i, factor});
    }
    pivot.end = entries_.size();
    pivots_.push_back(pivot);
    work_ += static_cast<double>(4 * (size - k) +
                                 (pivot.below - pivot.right) * (pivot.end - pivot.below));
  }
}

std::vector<double> LuFactors::solve(std::vector<double> right) const {
  for (std::size_t k = 0; k < pivots_.size(); ++k) {
    std::swap(right[k], right[pivots_[k].row]);
    for (std::size_t e = pivots_[k].below; e < pivots_[k].end; ++e) {
      right[entries_[e].index] -= entries_[e].value * right[k];
    }
  }
  for (std::size_t k = pivots_.size(); k-- > 0;) {
    for (std::size_t e = pivots_[k].right; e < pivots_[k].below; ++e) {
      right[k] -= entries_[e].value * right[entries_[e].index];
    }
    right[k] /= pivots_[k].value;
  }
  return right;
}

}  // namespace bracon
