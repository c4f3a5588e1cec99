#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/space/dispersal.hpp"
#include "bracon/space/neighbours.hpp"
#include "bracon/space/population.hpp"
#include "space/tiling.hpp"

namespace bracon {

/// A species kept as one Population for each tile, so that a tile can go through all the phases of
/// a generation in cache, on one thread. It has no attributes.
///
/// A flight has two parts: every tile `depart`s, on any thread, and then all `arrive`. Whoever ends
/// outside a tile or within `reach` of its edge is an arrival, so the arrivals include everyone who
/// can be seen from another tile.
class TiledPopulation {
 public:
  /// `size` individuals, placed uniformly, who can be seen from as far as `reach`.
  TiledPopulation(const Arena& arena, const Tiling& tiling, double reach, std::size_t size,
                  const Stream& random);

  const Arena& arena() const { return arrivals_.arena(); }
  const Tiling& tiling() const { return tiling_; }
  /// Both as they were after the last arrival.
  std::size_t size() const { return size_; }
  double density() const { return static_cast<double>(size_) / arena().area(); }

  Population& operator[](std::size_t tile) { return tiles_[tile].residents; }
  const Population& operator[](std::size_t tile) const { return tiles_[tile].residents; }
  /// Everyone, tile by tile.
  Population joined() const;

  /// Indexes a tile's own individuals and those of other tiles within reach of it, for searches
  /// from about `targets` points in the tile. It may run while other tiles change or depart.
  void index_around(std::size_t tile, std::size_t targets, NeighbourSearch& search);

  /// Both take the same flight and stream.
  void depart(std::size_t tile, const Flight& flight, const Stream& random);
  void arrive(const Flight& flight, const Stream& random);

  void retile(const Tiling& tiling);
  void state(Archive& archive);

 private:
  struct alignas(64) Tile {
    Population residents;
    Population leavers;
    std::size_t peak = 0;  ///< of the residents, since their memory was last cut to size
  };

  std::size_t count_residents() const;
  void scatter(std::size_t size, const Stream& random);
  void send_off(std::size_t tile);
  void settle();
  void sort_leavers();
  void take_in_arrivals();
  kernels::Positions<const Coordinate> arrivals_of(std::size_t tile) const;
  void make_tiles();

  Tiling tiling_;
  std::int64_t reach_;  ///< in coordinate steps
  std::size_t size_;
  std::vector<Tile> tiles_;
  Population arrivals_;                       ///< by tile
  std::vector<std::uint32_t> first_arrival_;  ///< of each tile, and last their number
};

}  // namespace bracon
