#include <cmath>
#include <map>

#include "study/theory/curves.hpp"

namespace bracon::study {
namespace {

// The side of a cell that leaves a grid point rightwards (0) or upwards (1): row, column, way.
using Side = std::array<std::size_t, 3>;

// Marching squares: each crossed side, and the one or two that the contour leads to from it.
std::map<Side, std::vector<Side>> crossed_sides(const Field& field) {
  std::map<Side, std::vector<Side>> links;
  for (std::size_t row = 0; row + 1 < field.size(); ++row) {
    for (std::size_t column = 0; column + 1 < field[row].size(); ++column) {
      std::vector<Side> crossed;
      for (const Side& side : {Side{row, column, 0}, Side{row, column + 1, 1},
                               Side{row + 1, column, 0}, Side{row, column, 1}}) {
        const double from = field[side[0]][side[1]];
        const double to = field[side[0] + side[2]][side[1] + 1 - side[2]];
        if (std::isfinite(from - to) && (from > 0) != (to > 0)) crossed.push_back(side);
      }
      for (std::size_t i = 0; i + 1 < crossed.size(); i += 2) {
        links[crossed[i]].push_back(crossed[i + 1]);
        links[crossed[i + 1]].push_back(crossed[i]);
      }
    }
  }
  return links;
}

}  // namespace

std::vector<Curve> zero_contours(const Curve& grid, const Field& field) {
  std::map<Side, std::vector<Side>> links = crossed_sides(field);
  const auto add = [&](Curve& curve, const Side& side) {
    const std::size_t row = side[0] + side[2];
    const std::size_t column = side[1] + 1 - side[2];
    const double from = field[side[0]][side[1]];
    const double share = from / (from - field[row][column]);
    curve.x.push_back(std::lerp(grid.x[side[1]], grid.x[column], share));
    curve.y.push_back(std::lerp(grid.y[side[0]], grid.y[row], share));
  };
  std::vector<Curve> curves;
  // Open lines are walked from an end; what then remains are loops.
  for (const std::size_t neighbours : {1, 2}) {
    for (const auto& start : links) {
      if (start.second.size() != neighbours) continue;
      Curve& curve = curves.emplace_back();
      Side side = start.first;
      add(curve, side);
      while (!links[side].empty()) {
        const Side next = links[side].back();
        links[side].pop_back();
        std::erase(links[next], side);
        add(curve, next);
        side = next;
      }
    }
  }
  return curves;
}

}  // namespace bracon::study
