// What the figures of a scenario's equations are drawn from.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "bracon/study/analysis.hpp"

namespace bracon::study {

struct Curve {
  std::vector<double> x;
  std::vector<double> y;
};

/// Values at the crossings of x and y, by row: [y][x]. NaN where there is none.
using Field = std::vector<std::vector<double>>;

struct Plane {
  std::array<std::size_t, 2> variables;
  std::array<double, 2> extents;  ///< both axes start at 0
  std::array<std::vector<Curve>, 2> nullclines;
  Curve grid;
  std::array<Field, 2> flow;
};

struct Curves {
  std::optional<Curve> rule;  ///< of one variable: its next value, or its rate
  std::optional<Plane> plane;
};

/// They cover the equilibria, and the path up to time `duration`.
Curves curves_of(const Equations& equations, const Parameters& parameters, const Analysis& analysis,
                 double duration);

/// The lines along which a field changes sign.
std::vector<Curve> zero_contours(const Curve& grid, const Field& field);

}  // namespace bracon::study
