// What goes tile by tile, against the same for a population that is kept whole.
#include <gtest/gtest.h>
#include <array>
#include <cmath>
#include <numeric>

#include "bracon/space/birth.hpp"
#include "space/tiled_search.hpp"
#include "support/layouts.hpp"
#include "support/places.hpp"
#include "support/sample.hpp"

namespace bracon {
namespace {

constexpr std::array boundaries{Boundary::periodic, Boundary::reflecting, Boundary::absorbing};

Population scattered(const Arena& arena, std::size_t size, const Stream& random) {
  Population placed(arena);
  placed.resize(size);
  placed = disperse(Offspring(placed, 1), Flight{}, random);
  return placed;
}

void expect_all_at_home(const Population& population) {
  const Arena& arena = population.arena();
  const std::span starts = population.tile_starts();
  ASSERT_EQ(starts.size(), population.tiles() + 1);
  ASSERT_EQ(starts.back(), population.size());
  const double per_side = std::sqrt(population.tiles());
  const auto part = [&](Coordinate c) {
    return std::floor(arena.length(c) / arena.side() * per_side);
  };
  for (std::size_t tile = 0; tile < population.tiles(); ++tile) {
    for (std::size_t i = starts[tile]; i < starts[tile + 1]; ++i) {
      ASSERT_EQ(part(population[i].y) * per_side + part(population[i].x), tile);
    }
  }
}

TEST(Offspring, EndWhereTheirParentsCopiesWouldAndSorted) {
  for (const Boundary boundary : boundaries) {
    const Arena arena(1, boundary);
    const Population parents = scattered(arena, 50'000, Stream(1));
    // More young in the east, so that tiles grow and shrink.
    Counts broods(parents.size());
    for (std::size_t i = 0; i < parents.size(); ++i) {
      broods[i] = i % 2 + (arena.length(parents[i].x) > 0.6 ? 1 : 0);
    }
    Population young(arena);
    for (const double distance : {0.0, 0.01, 0.06, 0.4}) {
      const Flight flight{Flight::Kernel::exponential, distance};
      Population expected(arena);
      give_birth(parents, broods, expected);
      disperse(expected, flight, Stream(2)[0]);
      young = disperse(Offspring(parents, broods), flight, Stream(2));
      EXPECT_GT(young.tiles(), 1U);
      EXPECT_TRUE(support::same_places(young, expected));
      expect_all_at_home(young);
    }
  }
}

TEST(Offspring, AreSortedThoughTheirParentsWereMixed) {
  const Population parents(Arena(1), 50'000, Stream(1));
  Population young(parents.arena());
  young = disperse(Offspring(parents, 1), {Flight::Kernel::fixed, 0}, Stream(2));
  EXPECT_TRUE(support::same_places(young, parents));
  expect_all_at_home(young);
}

TEST(Offspring, ReplaceTheirParentsAndKeepTheirAttributes) {
  for (const Flight flight : {Flight{}, Flight{Flight::Kernel::fixed, 0.01}}) {
    Population plants(Arena(1), 25'000, Stream(1));
    const auto numbers = plants.attribute<std::uint32_t>("number");
    std::iota(numbers.begin(), numbers.end(), 0);
    const Population parents = plants;
    const Offspring young(plants, 2);
    EXPECT_EQ(young.size(), 50'000U);
    plants = disperse(young, flight, Stream(2));
    expect_all_at_home(plants);

    Counts copies(parents.size(), 0);
    const auto parent = plants.attribute<std::uint32_t>("number");
    for (std::size_t i = 0; i < plants.size(); ++i) {
      ++copies[parent[i]];
      if (flight.kernel == Flight::Kernel::uniform) continue;
      ASSERT_NEAR(plants.arena().distance(plants[i], parents[parent[i]]), 0.01, 1e-6);
    }
    EXPECT_TRUE(copies == Counts(parents.size(), 2));
    EXPECT_THROW(disperse(disperse(young, flight, Stream(2)), flight, Stream(3)), std::logic_error);
  }
}

TEST(Offspring, AreTheSameOnEveryLayout) {
  const Arena arena(1, Boundary::absorbing);
  const auto flown = [&] {
    Population young = scattered(arena, 50'000, Stream(1));
    young = disperse(Offspring(young, 1), {Flight::Kernel::gaussian, 0.02}, Stream(2));
    return support::places(young);
  };
  const support::Places expected = flown();
  support::on_every_layout([&] { EXPECT_TRUE(flown() == expected); });
}

// Each cell of a grid that is finer than the tiles, and each tile, holds a binomial number.
TEST(Offspring, ScatterIndependently) {
  const Arena arena(1, Boundary::reflecting);
  constexpr double size = 41'000;
  std::array<support::SampleMean, 16> means;
  support::SampleMean tile_variance;
  for (int round = 0; round < 100; ++round) {
    const Population population = scattered(arena, size, Stream(2)[round]);
    ASSERT_EQ(population.tiles(), 4U);
    const std::span x = population.x();
    const std::span y = population.y();
    std::array<double, 16> cells{};
    for (std::size_t i = 0; i < x.size(); ++i) ++cells[(y[i] >> 29) * 4 + (x[i] >> 29)];
    for (std::size_t i = 0; i < 16; ++i) means[i].add(cells[i]);
    const std::span starts = population.tile_starts();
    tile_variance.add(std::pow(starts[round % 4 + 1] - starts[round % 4] - size / 4, 2));
  }
  for (const auto& mean : means) EXPECT_TRUE(mean.agrees_with(size / 16));
  EXPECT_TRUE(tile_variance.agrees_with(size / 4 * 3 / 4));
}

TEST(Tiles, FollowThePopulationButNotItsSmallChanges) {
  Population population(Arena(1));
  const auto tiles_at = [&](std::size_t size) {
    population.resize(size);
    population = disperse(Offspring(population, 1), Flight{}, Stream(1));
    return population.tiles();
  };
  EXPECT_EQ(tiles_at(18'000), 1U);
  EXPECT_EQ(tiles_at(18'100), 4U);
  EXPECT_EQ(tiles_at(72'000), 4U);
  EXPECT_EQ(tiles_at(72'100), 16U);
  EXPECT_EQ(tiles_at(30'000), 16U);

  std::vector<std::byte> bytes;
  Archive::saving(bytes)(population);
  population = Population(Arena(1));
  Archive::restoring(bytes)(population);
  EXPECT_EQ(tiles_at(30'000), 16U);
  EXPECT_EQ(tiles_at(5000), 1U);
}

void expect_answers_of_one_index(const Population& targets, const Population& sources,
                                 double radius) {
  NeighbourSearch search(targets.arena(), radius);
  Counts counts;
  Counts expected;
  search.count(targets, sources, counts);
  search.index(sources, targets.size());
  search.count(targets, expected);
  EXPECT_TRUE(counts == expected);
  EXPECT_GT(total(counts), targets.size() / 10);
}

TEST(TiledSearch, CountsLikeOneIndexWhateverHappenedSinceTheSort) {
  for (const Boundary boundary : {Boundary::periodic, Boundary::reflecting}) {
    const Arena arena(1, boundary);
    const ThreadTeam team(3);
    Population targets = scattered(arena, 100'000, Stream(1));
    const Population sources = scattered(arena, 42'000, Stream(2));
    ASSERT_EQ(targets.tiles(), 16U);
    ASSERT_EQ(sources.tiles(), 4U);
    expect_answers_of_one_index(targets, sources, 0.002);
    expect_answers_of_one_index(sources, targets, 0.002);
    targets.x()[5] = sources[40'000].x;
    targets.y()[5] = sources[40'000].y;
    expect_answers_of_one_index(targets, sources, 0.002);
    disperse(targets, {Flight::Kernel::gaussian, 0.03}, Stream(3));
    expect_answers_of_one_index(targets, targets, 0.002);
  }
}

TEST(TiledSearch, SumsAndCountsLikeOneIndexInAnyOrderAndAtAnyReach) {
  for (const Boundary boundary : {Boundary::periodic, Boundary::reflecting}) {
    const Arena arena(1, boundary);
    const Population targets(arena, 1500, Stream(1));
    const Population sources(arena, 1000, Stream(2));
    for (const auto& [radius, bits] : {std::pair{0.125, 1}, {0.05, 2}, {0.03, 3}}) {
      NeighbourSearch whole(arena, radius);
      whole.index(sources, targets.size());
      Counts expected;
      whole.count(targets, expected);
      Counts counts(targets.size());
      TiledSearch(arena, radius)
          .search(Tiling(arena, bits), targets, sources,
                  Query<std::uint32_t>{kernels::count_neighbours, counts});
      EXPECT_TRUE(counts == expected) << "radius " << radius;
    }
  }

  const Population crowd = scattered(Arena(1), 42'000, Stream(1));
  const Weight weight{Weight::Shape::gaussian, 0.002};
  NeighbourSearch search(crowd.arena(), 0.005);
  Buffer<float> sums;
  Buffer<float> expected;
  search.sum(crowd, crowd, weight, sums);
  search.index(crowd, crowd.size());
  search.sum(crowd, weight, expected);
  for (std::size_t i = 0; i < crowd.size(); ++i) ASSERT_NEAR(sums[i], expected[i], 1e-5);
}

TEST(TiledSearch, GivesTheTeamToATileThatHoldsNearlyEveryone) {
  Population clump = scattered(Arena(1), 100'000, Stream(1));
  for (Coordinate& x : clump.x().first(99'000)) x /= 4;
  for (Coordinate& y : clump.y().first(99'000)) y /= 4;
  const ThreadTeam team(3);
  expect_answers_of_one_index(clump, clump, 0.0005);
}

}  // namespace
}  // namespace bracon
