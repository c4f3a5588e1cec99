#pragma once

#include <functional>
#include <string>

#include "bracon/model/parameter.hpp"
#include "bracon/space/arena.hpp"

namespace bracon {

/// Says that a model's targets are attacked by the searchers within a radius, so that summaries
/// can hold the attacks against random search.
struct SearchTheory {
  struct Geometry {
    Arena arena;
    double radius;
  };

  std::string targets;    ///< a series
  std::string searchers;  ///< a series
  std::string attacks;    ///< a distribution: targets by the number of their attacks
  std::function<Geometry(const Parameters&)> geometry;
};

}  // namespace bracon
