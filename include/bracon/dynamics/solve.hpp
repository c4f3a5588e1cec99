#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bracon/dynamics/system.hpp"

namespace bracon {

struct Solution {
  enum class Status {
    solved,
    diverged,    ///< left the finite numbers, or a map went below zero
    unfinished,  ///< ran out of steps
  };
  Status status = Status::solved;
  /// One row for each time, in the order given. The rows of times not reached are empty.
  std::vector<State> rows;

  bool solved() const { return status == Status::solved; }
};

inline constexpr std::uint64_t default_step_limit = 200'000;

/// The state at `times`, from `initial` at time 0, with a relative error near 1e-10 a step. Times
/// may be uneven, repeated and in any order. One that is negative, or for a map not whole, throws
/// InputError. The solver takes at most `step_limit` steps, besides one for each time.
Solution solve(const System& system, const State& initial, std::span<const double> times,
               std::uint64_t step_limit = default_step_limit);

}  // namespace bracon
