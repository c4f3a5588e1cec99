// A tiled population against one that is kept whole.
#include <gtest/gtest.h>

#include "space/tiled_population.hpp"
#include "support/layouts.hpp"
#include "support/places.hpp"
#include "support/sample.hpp"

namespace bracon {
namespace {

constexpr std::size_t multitude = 1'000'000'000;

// Only the reach limits the tiles of a multitude.
Tiling tiles_across(const Arena& arena, std::uint32_t per_side) {
  return {arena, arena.side() / per_side / 32, multitude};
}

void fly_tiles(TiledPopulation& population, const Flight& flight, const Stream& random) {
  for (std::size_t tile = 0; tile < population.tiling().size(); ++tile) {
    population.depart(tile, flight, random);
  }
  population.arrive(flight, random);
}

void expect_all_at_home(const TiledPopulation& population) {
  const Arena& arena = population.arena();
  const std::size_t per_side = population.tiling().per_side();
  const auto part = [&](Coordinate c) {
    return static_cast<std::size_t>(arena.length(c) / arena.side() * per_side);
  };
  for (std::size_t tile = 0; tile < per_side * per_side; ++tile) {
    for (const Point p : support::places(population[tile])) {
      ASSERT_EQ(part(p.y) * per_side + part(p.x), tile);
    }
  }
  EXPECT_EQ(population.size(), population.joined().size());
}

void expect_counts_of_the_whole(TiledPopulation& population, double radius) {
  NeighbourSearch whole(population.arena(), radius);
  NeighbourSearch local(population.arena(), radius);
  whole.index(population.joined(), population.size());
  Counts expected;
  Counts counts;
  for (std::size_t tile = 0; tile < population.tiling().size(); ++tile) {
    whole.count(population[tile], expected);
    population.index_around(tile, population[tile].size(), local);
    local.count(population[tile], counts);
    ASSERT_TRUE(counts == expected) << "tile " << tile;
  }
}

TEST(TiledPopulation, FliesAndFindsNeighboursLikeAWholeOne) {
  for (const char* boundary : {"periodic", "reflecting", "absorbing"}) {
    const Arena arena(1, boundary_named(boundary));
    for (const auto& [radius, per_side] :
         {std::pair{0.3, 1U}, {0.125, 2U}, {0.05, 4U}, {0.03, 8U}}) {
      SCOPED_TRACE(std::string(boundary) + ", radius " + std::to_string(radius));
      const Tiling tiling = tiles_across(arena, per_side);
      ASSERT_EQ(tiling.per_side(), per_side);
      TiledPopulation population(arena, tiling, radius, 1500, Stream(1));
      expect_counts_of_the_whole(population, radius);
      for (const double distance : {0.0, 0.02, 0.4}) {
        const Flight flight{Flight::Kernel::exponential, distance};
        Population expected(arena);
        for (std::size_t tile = 0; tile < tiling.size(); ++tile) {
          Population own = population[tile];
          disperse(own, flight, Stream(2)[tile]);
          expected.add(own);
        }
        fly_tiles(population, flight, Stream(2));
        EXPECT_TRUE(support::same_places(population.joined(), expected));
        expect_all_at_home(population);
        expect_counts_of_the_whole(population, radius);
      }
    }
  }
}

TEST(TiledPopulation, KeepsEveryoneWhenCutAnewOrRestored) {
  const Arena arena(1);
  const double radius = 0.02;
  TiledPopulation population(arena, tiles_across(arena, 2), radius, 3000, Stream(1));
  const Population everyone = population.joined();
  for (const std::uint32_t per_side : {8, 1, 4}) {
    population.retile(tiles_across(arena, per_side));
    std::vector<std::byte> bytes;
    Archive::saving(bytes)(population);
    TiledPopulation restored(arena, tiles_across(arena, 2), radius, 0, Stream(2));
    Archive::restoring(bytes)(restored);
    EXPECT_TRUE(support::same_places(restored.joined(), everyone));
    expect_all_at_home(restored);
    expect_counts_of_the_whole(restored, radius);
  }
}

TEST(TiledPopulation, IsTheSameOnEveryLayout) {
  const Arena arena(1);
  const auto flown = [&] {
    TiledPopulation population(arena, tiles_across(arena, 4), 0.05, 20'000, Stream(1));
    fly_tiles(population, {Flight::Kernel::gaussian, 0.1}, Stream(2));
    return support::places(population.joined());
  };
  const support::Places expected = flown();
  support::on_every_layout([&] { EXPECT_TRUE(flown() == expected); });
}

// Each cell of a grid that is finer than the tiles, and each tile, holds a binomial number.
TEST(TiledPopulation, ScattersIndependently) {
  const Arena arena(1, Boundary::reflecting);
  constexpr double size = 320;
  TiledPopulation population(arena, tiles_across(arena, 4), 0.05, size, Stream(1));
  std::array<support::SampleMean, 64> means;
  std::array<support::SampleMean, 16> tile_variances;
  for (int round = 0; round < 300; ++round) {
    fly_tiles(population, Flight{}, Stream(2)[round]);
    ASSERT_EQ(population.size(), size);
    std::array<double, 64> cells{};
    for (const Point p : support::places(population.joined()))
      ++cells[(p.y >> 28) * 8 + (p.x >> 28)];
    for (std::size_t i = 0; i < 64; ++i) means[i].add(cells[i]);
    for (std::size_t i = 0; i < 16; ++i) {
      tile_variances[i].add(std::pow(static_cast<double>(population[i].size()) - size / 16, 2));
    }
  }
  expect_all_at_home(population);
  for (const auto& mean : means) EXPECT_TRUE(mean.agrees_with(size / 64));
  for (const auto& variance : tile_variances)
    EXPECT_TRUE(variance.agrees_with(size / 16 * 15 / 16));
}

TEST(Tiling, FollowsThePopulationButNotItsSmallChanges) {
  Tiling tiling(Arena(1), 1e-4, 1000);
  std::vector<std::uint32_t> cuts;
  for (std::size_t individuals = 1000; individuals < 4'000'000; individuals += individuals / 5) {
    if (!tiling.adapt(individuals)) continue;
    cuts.push_back(tiling.per_side());
    EXPECT_FALSE(tiling.adapt(individuals / 2));
    EXPECT_FALSE(tiling.adapt(individuals));
  }
  EXPECT_EQ(cuts, (std::vector<std::uint32_t>{2, 4, 8, 16}));
  EXPECT_TRUE(tiling.adapt(0));
  EXPECT_EQ(tiling.size(), 1U);
}

TEST(Tiling, VisitsEveryTileOnceWhereOneHoldsNearlyEveryone) {
  const Tiling tiling = tiles_across(Arena(1), 4);
  const ThreadTeam team(3);
  std::vector<int> teams(tiling.size());
  tiling.for_each([](std::size_t tile) { return tile == 5 ? multitude : 10; },
                  [&](std::size_t tile) { teams[tile] += ThreadTeam::size(); });
  std::vector<int> expected(tiling.size(), 1);
  expected[5] = 3;
  EXPECT_EQ(teams, expected);
}

}  // namespace
}  // namespace bracon
