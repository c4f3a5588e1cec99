#include "space/tiling.hpp"

#include <algorithm>
#include <bit>

namespace bracon {
namespace {

int tile_bits_for(std::size_t individuals) {
  constexpr std::size_t full_tile = 12'000;
  int bits = 0;
  while (individuals >> 2 * bits > full_tile) ++bits;
  return bits;
}

}  // namespace

Tiling Tiling::as_sorted(const Population& population) {
  return {population.arena(), std::countr_zero(population.tiles()) / 2};
}

Tiling Tiling::of(const Population& population) {
  const Tiling kept = as_sorted(population);
  const std::size_t size = population.size();
  if (kept.bits_ >= tile_bits_for(size * 2 / 3) && kept.bits_ <= tile_bits_for(size * 2)) {
    return kept;
  }
  return {population.arena(), tile_bits_for(size)};
}

Tiling Tiling::wide_for(std::int64_t reach) const {
  constexpr std::int64_t least_reaches = 32;  // in a narrower tile, too many would be near its edge
  Tiling wide = *this;
  for (; wide.bits_ > 0 && std::int64_t{1} << wide.shift_ < least_reaches * reach; --wide.bits_) {
    ++wide.shift_;
  }
  return wide;
}

kernels::Square Tiling::square(std::size_t tile, std::int64_t margin) const {
  const auto start = [&](std::size_t place) {
    return static_cast<Coordinate>(static_cast<std::int64_t>(place << shift_) - margin);
  };
  return {{start(tile % per_side()), start(tile / per_side())},
          static_cast<Coordinate>((std::int64_t{1} << shift_) + 2 * margin)};
}

std::vector<std::size_t> Tiling::neighbours(std::size_t tile) const {
  const std::size_t side = per_side();
  const std::size_t across = std::min<std::size_t>(side, 3);
  std::vector<std::size_t> others;
  others.reserve(across * across - 1);
  for (std::size_t j = 0; j < across; ++j) {
    for (std::size_t i = 0; i < across; ++i) {
      const std::size_t other = (tile / side + j - 1) % side * side + (tile + i - 1) % side;
      if (other != tile) others.push_back(other);
    }
  }
  return others;
}

}  // namespace bracon
