#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "bracon/space/arena.hpp"
#include "space/kernels.hpp"

namespace bracon {

/// An arena cut into equal squares, a power of two to the side, each with few enough individuals
/// to stay in cache. It depends on their number alone, so tiles can name random streams.
class Tiling {
 public:
  /// Tiles are many times as wide as `reach`, the furthest that anyone looks.
  Tiling(const Arena& arena, double reach, std::size_t individuals);

  /// Cuts the arena anew if the tiles have become much too full or too empty. Returns whether.
  bool adapt(std::size_t individuals);

  std::size_t size() const { return std::size_t{1} << 2 * bits_; }
  std::uint32_t per_side() const { return std::uint32_t{1} << bits_; }

  std::size_t tile_of(Point point) const {
    const std::uint64_t x = point.x;
    const std::uint64_t y = point.y;
    return (y >> shift() << bits_ | x >> shift()) & (size() - 1);
  }
  /// A tile, grown on every side by `margin` steps, or shrunk. Only where there are several.
  kernels::Square square(std::size_t tile, std::int64_t margin = 0) const;
  /// The other tiles that touch this one on the torus, each once.
  std::vector<std::size_t> neighbours(std::size_t tile) const;

  /// Calls `work(tile)` for every tile, on the team's threads. A tile that holds a large share of
  /// the `load` gets the whole team, for the loops within it.
  void for_each(const std::function<std::size_t(std::size_t tile)>& load,
                const std::function<void(std::size_t tile)>& work) const;

 private:
  int shift() const { return arena_bits_ - bits_; }
  int bits_for(std::size_t individuals) const;

  int arena_bits_;
  int most_bits_ = 0;
  int bits_ = 0;
};

}  // namespace bracon
