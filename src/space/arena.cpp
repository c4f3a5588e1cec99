#include "bracon/space/arena.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "bracon/core/error.hpp"

namespace bracon {

Boundary boundary_named(std::string_view name) {
  if (name == "periodic") return Boundary::periodic;
  if (name == "reflecting") return Boundary::reflecting;
  if (name == "absorbing") return Boundary::absorbing;
  throw InputError("unknown boundary \"" + std::string(name) +
                   "\"; use periodic, reflecting or absorbing");
}

Arena::Arena(double side, Boundary boundary)
    : side_(side), boundary_(boundary), resolution_(side * (has_walls() ? 0x1p-31 : 0x1p-32)) {
  if (!(side > 0) || !std::isfinite(side)) throw InputError("an arena's side must be above 0");
}

Point Arena::point(double x, double y) const {
  const auto coordinate = [this](double length) {
    const std::int64_t steps = std::llround(std::clamp(length, 0.0, side_) / resolution_);
    return static_cast<Coordinate>(has_walls() ? std::min<std::int64_t>(steps, INT32_MAX) : steps);
  };
  return {coordinate(x), coordinate(y)};
}

double Arena::distance(Point a, Point b) const {
  const double dx = static_cast<std::int32_t>(a.x - b.x);
  const double dy = static_cast<std::int32_t>(a.y - b.y);
  return std::sqrt(dx * dx + dy * dy) * resolution_;
}

}  // namespace bracon
