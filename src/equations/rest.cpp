#include "equations/rest.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/dynamics/trajectory.hpp"

namespace bracon::equations {

// The time is doubled until each variable has stopped moving, or has dwindled to nothing.
std::optional<State> state_of_rest(const System& system, const State& initial) {
  const bool map = system.kind == System::Kind::map;
  if (system.at(initial) == (map ? initial : State(initial.size()))) return initial;
  Trajectory path(system, initial);
  std::uint64_t steps_left = 20'000;
  State before = initial;
  State greatest = initial;
  double fastest = 0;
  for (int doublings = 0; doublings < 60; ++doublings) {
    const double time = std::ldexp(std::max(system.delay, 1.0), doublings);
    if (path.advance(time, steps_left) != Trajectory::Progress::arrived) break;
    State state = path.now();
    // A cycle of a map may come back to the same state at each of these times.
    const State next = map ? system.at(state) : state;
    double movement = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double size = std::abs(state[i]);
      greatest[i] = std::max(std::abs(greatest[i]), size);
      if (size <= 1e-12 * greatest[i] && size <= std::abs(before[i])) {
        state[i] = 0;
      } else {
        const double moved = std::max(std::abs(state[i] - before[i]), std::abs(next[i] - state[i]));
        movement = std::max(movement, moved / size);
      }
    }
    // A slow start is no rest.
    fastest = std::max(fastest, movement);
    if (movement <= 1e-8 && (movement < 1e-3 * fastest || doublings >= 40)) return state;
    before = path.now();
  }
  return std::nullopt;
}

}  // namespace bracon::equations
