// The parameters of one scenario, in the form that the methods use.
#pragma once

#include <cstdint>
#include <limits>

#include "bracon/model/parameter.hpp"
#include "bracon/space/arena.hpp"
#include "bracon/space/neighbours.hpp"
#include "bracon/space/tumble.hpp"

namespace bracon::sir {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// How fast one infectious individual infects one susceptible: beta times the kernel.
struct Transmission {
  Transmission(const Parameters& parameters, const Arena& arena);

  /// For a distance within `reach`.
  double rate(double distance) const { return peak_rate * weight(distance); }

  bool global = false;
  Weight weight;
  double reach = never;
  double peak_rate = 0;  ///< at distance 0
};

struct Movement {
  enum class Kind { none, brownian, run_and_tumble };

  /// A diffusion or a speed of 0 counts as `none`.
  explicit Movement(const Parameters& parameters);

  bool still() const { return kind == Kind::none; }
  /// Gives a new population whatever it needs to move.
  void prepare(Population& population, const Stream& random) const;
  void move(Population& population, double time, const Stream& random) const;

  Kind kind = Kind::none;
  double diffusion = 0;
  RunAndTumble gait;
};

struct Settings {
  explicit Settings(const Parameters& parameters);

  Arena arena;
  Transmission transmission;
  Movement movement;
  double gamma;
  double waning;
  bool snapshots;  ///< whether the experiment asks for any snapshot
};

/// The longest step that is no longer than `step` and divides the record interval.
struct Steps {
  explicit Steps(const Parameters& parameters);

  double length;
  std::uint64_t per_interval;
};

}  // namespace bracon::sir
