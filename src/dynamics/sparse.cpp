#include "dynamics/sparse.hpp"

#include <cmath>
#include <utility>

namespace bracon {

double LuFactors::eliminate(const Pivot& pivot, std::vector<double>& column) const {
  const double value = std::exchange(column[pivot.row], 0);
  for (std::size_t e = pivot.below; e < pivot.end; ++e) {
    column[entries_[e].row] -= entries_[e].value * value;
  }
  return value;
}

LuFactors::LuFactors(double diagonal, double factor, const SparseMatrix& matrix) {
  const std::size_t size = matrix.size();
  pivots_.reserve(size);
  entries_.reserve(4 * size);
  std::vector<double> column(size);
  for (std::size_t j = 0; j < size; ++j) {
    column[j] = diagonal;
    for (const SparseEntry entry : matrix[j]) column[entry.row] += factor * entry.value;

    Pivot pivot{j, 0, entries_.size()};
    for (std::size_t k = 0; k < j; ++k) {
      if (column[pivots_[k].row] == 0) continue;
      entries_.push_back({k, eliminate(pivots_[k], column)});
      work_ += static_cast<double>(pivots_[k].end - pivots_[k].below);
    }
    pivot.below = entries_.size();
    std::size_t best = pivot.below;
    for (std::size_t row = 0; row < size; ++row) {
      if (column[row] == 0) continue;
      entries_.push_back({row, std::exchange(column[row], 0)});
      if (std::abs(entries_.back().value) > std::abs(entries_[best].value))
        best = entries_.size() - 1;
    }
    if (best < entries_.size()) {
      pivot.row = entries_[best].row;
      pivot.value = entries_[best].value;
      entries_[best] = entries_.back();
      entries_.pop_back();
    }
    pivot.end = entries_.size();
    for (std::size_t e = pivot.below; e < pivot.end; ++e) entries_[e].value /= pivot.value;
    pivots_.push_back(pivot);
    work_ += static_cast<double>(size + j);
  }
}

std::vector<double> LuFactors::solve(std::vector<double> right) const {
  std::vector<double> x(pivots_.size());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = eliminate(pivots_[k], right);
  for (std::size_t k = x.size(); k-- > 0;) {
    x[k] /= pivots_[k].value;
    for (std::size_t e = pivots_[k].above; e < pivots_[k].below; ++e) {
      x[entries_[e].row] -= entries_[e].value * x[k];
    }
  }
  return x;
}

}  // namespace bracon
