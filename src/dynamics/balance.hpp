#pragma once

#include <vector>

#include "bracon/dynamics/matrix.hpp"

namespace bracon {

/// Matrices that together have the eigenvalues of a finite `matrix`, and lose fewer digits of them:
/// one for each group of variables that all act on each other, with its rows and columns evened
/// out by powers of two. Neither step rounds anything.
std::vector<Matrix> balanced_blocks(const Matrix& matrix);

}  // namespace bracon
