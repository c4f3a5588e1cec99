// Square matrices of mostly zeros, as a large model's Jacobian is.
#pragma once

#include <cstddef>
#include <vector>

namespace bracon {

struct SparseEntry {
  std::size_t row;
  double value;
};
using SparseColumn = std::vector<SparseEntry>;
using SparseMatrix = std::vector<SparseColumn>;

/// Gaussian elimination with partial pivoting, a column at a time. Eigen's LU takes as long to
/// compile as all the solvers.
class LuFactors {
 public:
  /// Of `diagonal` times the identity, plus `factor` times `matrix`.
  LuFactors(double diagonal, double factor, const SparseMatrix& matrix);

  /// The x that this matrix takes to `right`; not finite if it is singular.
  std::vector<double> solve(std::vector<double> right) const;
  /// The entries that the elimination looked at or changed.
  double work() const { return work_; }

 private:
  struct Pivot {
    std::size_t row;
    double value;
    std::size_t above;  ///< where its column starts in `entries_`, by the numbers of earlier pivots
    std::size_t below;  ///< where its multipliers do, by rows
    std::size_t end;
  };

  /// Takes the pivot's row out of a column, and returns what stood there.
  double eliminate(const Pivot& pivot, std::vector<double>& column) const;

  std::vector<Pivot> pivots_;
  std::vector<SparseEntry> entries_;
  double work_ = 0;
};

}  // namespace bracon
