#pragma once

#include <cstdint>
#include <string_view>

namespace bracon {

enum class Boundary { periodic, reflecting, absorbing };

/// The boundary of that name, or InputError.
Boundary boundary_named(std::string_view name);

/// Coordinates are 32-bit fixed point, so a torus wraps by overflow and a difference, read as
/// signed, is the nearest image. A walled arena takes only the lower half of the range, where no
/// image is nearer than the point itself.
using Coordinate = std::uint32_t;

struct Point {
  Coordinate x = 0;
  Coordinate y = 0;
  bool operator==(const Point&) const = default;
};

/// A square with corners (0, 0) and (side, side).
class Arena {
 public:
  explicit Arena(double side, Boundary boundary = Boundary::periodic);

  double side() const { return side_; }
  double area() const { return side_ * side_; }
  Boundary boundary() const { return boundary_; }
  bool has_walls() const { return boundary_ != Boundary::periodic; }

  /// The length of one step of a Coordinate: side / 2^32, or side / 2^31 with walls.
  double resolution() const { return resolution_; }
  /// The least radius or flight that the coordinates resolve well: 1024 steps.
  double least_length() const { return 1024 * resolution_; }

  /// The point nearest to (x, y), both within [0, side].
  Point point(double x, double y) const;
  double length(Coordinate coordinate) const { return coordinate * resolution_; }
  /// To the nearest image on a torus.
  double distance(Point a, Point b) const;

 private:
  double side_;
  Boundary boundary_;
  double resolution_;
};

}  // namespace bracon
