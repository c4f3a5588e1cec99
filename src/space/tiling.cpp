#include "space/tiling.hpp"

#include <algorithm>
#include <cmath>

#include "bracon/core/parallel.hpp"

namespace bracon {
namespace {

// On average a new tile holds from a quarter of this to this many.
constexpr std::size_t full_tile = 20'000;

}  // namespace

Tiling::Tiling(const Arena& arena, double reach, std::size_t individuals)
    : arena_bits_(arena.has_walls() ? 31 : 32) {
  constexpr int finest = 10;
  constexpr double least_reaches = 32;  // in a narrower tile, too many would be near its edge
  while (most_bits_ < finest &&
         std::ldexp(arena.side(), -most_bits_ - 1) >= least_reaches * reach) {
    ++most_bits_;
  }
  bits_ = bits_for(individuals);
}

int Tiling::bits_for(std::size_t individuals) const {
  int bits = 0;
  while (bits < most_bits_ && individuals >> 2 * bits > full_tile) ++bits;
  return bits;
}

bool Tiling::adapt(std::size_t individuals) {
  if (bits_ >= bits_for(individuals / 2) && bits_ <= bits_for(individuals * 2)) return false;
  bits_ = bits_for(individuals);
  return true;
}

kernels::Square Tiling::square(std::size_t tile, std::int64_t margin) const {
  const auto start = [&](std::size_t place) {
    return static_cast<Coordinate>(static_cast<std::int64_t>(place << shift()) - margin);
  };
  return {{start(tile % per_side()), start(tile / per_side())},
          static_cast<Coordinate>((std::int64_t{1} << shift()) + 2 * margin)};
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

void Tiling::for_each(const std::function<std::size_t(std::size_t)>& load,
                      const std::function<void(std::size_t)>& work) const {
  if (size() == 1) return work(0);
  std::size_t total = 0;
  for (std::size_t tile = 0; tile < size(); ++tile) total += load(tile);
  const std::size_t large = std::max(4 * full_tile, total / (2 * ThreadTeam::size()));
  std::vector<std::size_t> shared;
  for (std::size_t tile = 0; tile < size(); ++tile) {
    if (load(tile) > large) {
      work(tile);
    } else {
      shared.push_back(tile);
    }
  }
  for_each_block(shared.size(), 1, [&](std::size_t i, std::size_t /*end*/) { work(shared[i]); });
}

}  // namespace bracon
