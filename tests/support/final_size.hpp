// The exact final size of a small, well-mixed SIR epidemic.
#pragma once

#include <vector>

namespace bracon {

/// The chance of each final size from one first case, by following the jump chain over (S, I).
/// `per_pair` is the rate of infection between two individuals over the rate of removal.
inline std::vector<double> final_size_law(int size, double per_pair) {
  std::vector<double> law(size + 1);
  std::vector<double> reached(size + 2);  // by I, for the present S
  reached[1] = 1;
  for (int s = size - 1; s >= 0; --s) {
    const double infection = per_pair * s / (per_pair * s + 1);
    std::vector<double> next(size + 2);
    for (int i = size; i >= 1; --i) {
      next[i + 1] = reached[i] * infection;
      reached[i - 1] += reached[i] * (1 - infection);
    }
    law[size - s] = reached[0];
    reached = next;
  }
  return law;
}

}  // namespace bracon
