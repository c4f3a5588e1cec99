#include "space/bands.hpp"

#include <algorithm>
#include <cmath>

namespace bracon {
namespace {

// A prime fold keeps the points of a regular planting from landing on each other.
std::uint32_t prime_from(std::uint32_t least) {
  for (std::uint32_t n = least;; ++n) {
    bool prime = true;
    for (std::uint32_t divisor = 2; prime && divisor * divisor <= n; ++divisor) {
      prime = n % divisor != 0;
    }
    if (prime) return n;
  }
}

}  // namespace

BandGrid BandGrid::choose(double radius, bool walls, std::size_t sources, std::size_t targets) {
  constexpr double torus = 0x1p32;
  constexpr double max_parts = 0x1p15;
  const double cells = std::min(3.0 * sources + 0.25 * targets + 16, 0x1p29);
  // With room for the rounding of the distance test, which is made in floats.
  const double reach = std::ceil(radius * (1 + 1e-6)) + 1;

  BandGrid grid;
  grid.fold = walls ? 2 : 1;  // a walled arena fills half of each axis
  const double diameters = torus / (2 * reach * grid.fold);
  if (diameters * diameters > 2 * cells) {
    grid.fold *= prime_from(static_cast<std::uint32_t>(std::ceil(diameters / std::sqrt(cells))));
  }
  const double folded_reach = reach * grid.fold;
  if (2 * folded_reach >= torus) return grid;

  // `part` sees the upper 16 bits alone, so a row's height is a whole number of such units.
  const double rows =
      std::min(std::floor(0x1p16 / std::ceil(2 * folded_reach / 0x1p16)), max_parts);
  const double finest = std::min(std::floor(2 * torus / folded_reach), max_parts);
  grid.rows = static_cast<std::uint32_t>(rows);
  grid.columns = static_cast<std::uint32_t>(std::clamp(cells / rows, 1.0, finest));
  if (grid.rows > 1) grid.reach_y = static_cast<std::uint32_t>(folded_reach);
  if (grid.columns > 1) grid.reach_x = static_cast<std::uint32_t>(folded_reach);
  return grid;
}

}  // namespace bracon
