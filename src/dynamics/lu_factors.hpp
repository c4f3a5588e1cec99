#pragma once

#include <cstddef>
#include <vector>

#include "bracon/dynamics/matrix.hpp"

namespace bracon {

/// Gaussian elimination with partial pivoting. It skips zeros, which most of a large model's
/// Jacobian is. Eigen's dense LU does not, and takes as long to compile as all the solvers.
class LuFactors {
 public:
  explicit LuFactors(Matrix matrix);

  /// The x for which matrix * x = right; not finite if the matrix is singular.
  std::vector<double> solve(std::vector<double> right) const;
  /// The entries that the elimination looked at or changed.
  double work() const { return work_; }

 private:
  struct Entry {
    std::size_t index;
    double value;
  };
  /// One step of the elimination.
  struct Pivot {
    std::size_t row;  ///< swapped into its place
    double value;
    std::size_t right;  ///< where the rest of its row starts in `entries_`
    std::size_t below;  ///< where the multipliers under it do
    std::size_t end;
  };

  std::vector<Pivot> pivots_;
  std::vector<Entry> entries_;
  double work_ = 0;
};

}  // namespace bracon
