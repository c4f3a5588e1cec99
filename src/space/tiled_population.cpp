#include "space/tiled_population.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/binomial_distribution.hpp>
#include <cmath>
#include <utility>

#include "bracon/core/parallel.hpp"
#include "space/counting_sort.hpp"

namespace bracon {
namespace {

// Allocating one for each tile would cost as much as filling it.
Counts& empty_list() {
  thread_local Counts list;
  list.clear();
  return list;
}

template <class Work>
void each_of(std::size_t tiles, const Work& work) {
  for_each_block(tiles, 1, [&](std::size_t tile, std::size_t /*end*/) { work(tile); });
}

}  // namespace

TiledPopulation::TiledPopulation(const Arena& arena, const Tiling& tiling, double reach,
                                 std::size_t size, const Stream& random)
    : tiling_(tiling),
      reach_(reach > 0 ? static_cast<std::int64_t>(
                             kernels::whole_reach(std::min(reach / arena.resolution(), 0x1p32)))
                       : 0),
      size_(size),
      arrivals_(arena) {
  make_tiles();
  scatter(size, random);
  settle();
}

void TiledPopulation::make_tiles() {
  tiles_ = std::vector<Tile>(tiling_.size(), {Population(arena()), Population(arena())});
}

Population TiledPopulation::joined() const {
  Population all(arena());
  for (const Tile& tile : tiles_) all.add(tile.residents);
  return all;
}

void TiledPopulation::index_around(std::size_t tile, std::size_t targets, NeighbourSearch& search) {
  Population& own = tiles_[tile].residents;
  const std::size_t residents = own.size();
  Counts& seen = empty_list();
  for (const std::size_t other : tiling_.neighbours(tile)) {
    kernels::list_inside(arrivals_of(other), first_arrival_[other], tiling_.square(tile, reach_),
                         seen);
  }
  own.add(arrivals_, seen);
  search.expect_part(tiling_.per_side());
  search.index(own, targets);
  own.resize(residents);
}

void TiledPopulation::depart(std::size_t tile, const Flight& flight, const Stream& random) {
  if (flight.kernel == Flight::Kernel::uniform) return;
  disperse(tiles_[tile].residents, flight, random[tile]);
  send_off(tile);
}

void TiledPopulation::arrive(const Flight& flight, const Stream& random) {
  if (flight.kernel == Flight::Kernel::uniform) scatter(count_residents(), random);
  if (tiles_.size() > 1) settle();
  size_ = count_residents();
}

std::size_t TiledPopulation::count_residents() const {
  std::size_t count = 0;
  for (const Tile& tile : tiles_) count += tile.residents.size();
  return count;
}

// Uniform places need no sorting: the tiles' shares are multinomial, and uniform within each.
void TiledPopulation::scatter(std::size_t size, const Stream& random) {
  Engine engine(random("shares"));
  std::vector<std::int64_t> shares(tiles_.size());
  auto left = static_cast<std::int64_t>(size);
  for (std::size_t tile = 0; tile + 1 < tiles_.size() && left > 0; ++tile) {
    const double chance = 1 / static_cast<double>(tiles_.size() - tile);
    shares[tile] = boost::random::binomial_distribution<std::int64_t>(left, chance)(engine);
    left -= shares[tile];
  }
  shares.back() = left;

  const int bits = std::countr_zero(tiling_.per_side());
  each_of(tiles_.size(), [&](std::size_t tile) {
    Population& residents = tiles_[tile].residents;
    residents.resize(shares[tile]);
    disperse(residents, Flight{}, random[tile]);
    if (bits == 0) return;
    const Point corner = tiling_.square(tile).corner;
    for (Coordinate& x : residents.x()) x = corner.x + (x >> bits);
    for (Coordinate& y : residents.y()) y = corner.y + (y >> bits);
    if (reach_ > 0) send_off(tile);
  });
}

void TiledPopulation::send_off(std::size_t tile) {
  if (tiles_.size() == 1) return;
  Population& residents = tiles_[tile].residents;
  Counts& leaving = empty_list();
  kernels::list_outside(kernels::positions(std::as_const(residents), 0, residents.size()),
                        tiling_.square(tile, -reach_), leaving);
  Population& leavers = tiles_[tile].leavers;
  leavers.resize(leaving.size());
  const auto from = kernels::positions(residents, 0, residents.size());
  const auto to = kernels::positions(leavers, 0, leavers.size());
  std::size_t last = from.size;
  for (std::size_t k = to.size; k-- > 0;) {  // those from the end fill the gaps
    const std::size_t gap = leaving[k];
    --last;
    to.x[k] = std::exchange(from.x[gap], from.x[last]);
    to.y[k] = std::exchange(from.y[gap], from.y[last]);
  }
  residents.resize(last);
}

// The leavers of `tiles_` become the arrivals of `tiling_`.
void TiledPopulation::sort_leavers() {
  std::size_t size = 0;
  for (const Tile& tile : tiles_) size += tile.leavers.size();
  arrivals_.resize(size);
  const auto each_leaver = [this](std::size_t begin, std::size_t end, auto visit) {
    const Tiling tiling = tiling_;
    for (std::size_t tile = begin; tile < end; ++tile) {
      const Population& leavers = tiles_[tile].leavers;
      const auto from = kernels::positions(leavers, 0, leavers.size());
      for (std::size_t i = 0; i < from.size; ++i) {
        const Point point{from.x[i], from.y[i]};
        visit(point, tiling.tile_of(point));
      }
    }
  };
  first_arrival_ = counting_sort_parts(
      tiles_.size(), size, tiling_.size(),
      [&](std::size_t begin, std::size_t end, std::uint32_t* counts) {
        each_leaver(begin, end, [counts](Point, std::size_t tile) { ++counts[tile]; });
      },
      [&](std::size_t begin, std::size_t end, std::uint32_t* cursors) {
        const auto to = kernels::positions(arrivals_, 0, size);
        each_leaver(begin, end, [to, cursors](Point point, std::size_t tile) {
          const std::uint32_t place = cursors[tile]++;
          to.x[place] = point.x;
          to.y[place] = point.y;
        });
      });
}

kernels::Positions<const Coordinate> TiledPopulation::arrivals_of(std::size_t tile) const {
  return kernels::positions(arrivals_, first_arrival_[tile], first_arrival_[tile + 1]);
}

void TiledPopulation::take_in_arrivals() {
  each_of(tiles_.size(), [&](std::size_t number) {
    Tile& tile = tiles_[number];
    const auto arrived = arrivals_of(number);
    const std::size_t stayed = tile.residents.size();
    tile.residents.resize(stayed + arrived.size);
    std::copy_n(arrived.x, arrived.size, tile.residents.x().data() + stayed);
    std::copy_n(arrived.y, arrived.size, tile.residents.y().data() + stayed);
    tile.leavers.clear();

    // Peaks come at different times, so memory kept for each tile's own would add up to far more.
    tile.peak = std::max(tile.peak, tile.residents.size());
    if (tile.residents.size() + 1024 < tile.peak / 2) {
      tile = {tile.residents, tile.leavers, tile.residents.size()};
    }
  });
}

void TiledPopulation::settle() {
  sort_leavers();
  take_in_arrivals();
}

void TiledPopulation::retile(const Tiling& tiling) {
  for (Tile& tile : tiles_) std::swap(tile.residents, tile.leavers);
  tiling_ = tiling;
  sort_leavers();
  make_tiles();
  take_in_arrivals();
  // Only those near an edge need to be kept as arrivals.
  arrivals_ = Population(arena());
  each_of(tiles_.size(), [&](std::size_t tile) { send_off(tile); });
  settle();
}

void TiledPopulation::state(Archive& archive) {
  archive(tiling_, size_, arrivals_, first_arrival_);
  if (archive.is_restoring()) make_tiles();
  for (Tile& tile : tiles_) archive(tile.residents);
}

}  // namespace bracon
