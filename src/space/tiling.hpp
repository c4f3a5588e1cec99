#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/space/population.hpp"
#include "space/kernels.hpp"

namespace bracon {

/// An arena cut into equal squares, a power of two to the side, so that the tiles of a finer
/// tiling lie wholly within those of a coarser one.
class Tiling {
 public:
  /// The tiles by which a population was last sorted.
  static Tiling as_sorted(const Population& population);
  /// The same, unless they have become much too full or too empty. New tiles hold 3,000 to 12,000
  /// on average, so that their individuals, and an index of them, stay in cache.
  static Tiling of(const Population& population);
  /// These, or coarser ones that are many times as wide as a search's `reach`, in steps.
  Tiling wide_for(std::int64_t reach) const;

  /// With 2^bits tiles to the side.
  Tiling(const Arena& arena, int bits)
      : bits_(bits), shift_((arena.has_walls() ? 31 : 32) - bits) {}

  std::size_t size() const { return std::size_t{1} << 2 * bits_; }
  int bits() const { return bits_; }
  std::uint32_t per_side() const { return std::uint32_t{1} << bits_; }

  std::size_t tile_of(Point point) const {
    const std::uint64_t x = point.x;
    const std::uint64_t y = point.y;
    return (y >> shift_ << bits_ | x >> shift_) & (size() - 1);
  }
  /// The tile that holds one of a tiling that is no coarser.
  std::size_t holder(const Tiling& finer, std::size_t tile) const {
    return bits_ == 0 ? 0 : tile_of(finer.square(tile).corner);
  }
  /// A tile, grown on every side by `margin` steps, or shrunk. Only where there are several.
  kernels::Square square(std::size_t tile, std::int64_t margin = 0) const;
  /// The other tiles that touch this one on the torus, each once.
  std::vector<std::size_t> neighbours(std::size_t tile) const;

 private:
  int bits_;
  int shift_;
};

}  // namespace bracon
