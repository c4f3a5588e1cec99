// Individuals whose places come from a table.
#include <gtest/gtest.h>
#include <array>
#include <cmath>
#include <string>

#include "unit/spatial_sir/epidemic.hpp"

namespace bracon::sir::test {
namespace {

using Places = std::vector<std::array<double, 2>>;

// Certain transmission among still individuals, of whom the first are infectious.
Parameters planted(const Places& places, std::size_t infectious, const Changes& changes) {
  std::string text = "x,y,state\n";
  for (std::size_t i = 0; i < places.size(); ++i) {
    text += std::to_string(places[i][0]) + "," + std::to_string(places[i][1]) +
            (i < infectious ? ",I\n" : ",S\n");
  }
  return with(defaults_with({{"population.table", table(text)},
                             {"duration", 1.0},
                             {"movement.kind", "none"},
                             {"infection.beta", 1e12},
                             {"infection.gamma", 0.0}}),
              changes);
}

TEST(Planted, NeighboursAtTheRadiusAreWithinItAndThoseJustPastAreNot) {
  // Five apart, along each axis and across both, from one wall to the arena's inside.
  const Places chain{{0, 0}, {5, 0}, {8, 4}, {8, 9}, {12, 12}, {17, 12}, {22.0005, 12}};
  const std::vector<Changes> kernels{{{"infection.radius", 5.0}},
                                     {{"infection.kernel", "gaussian"}, {"infection.radius", 1.25}},
                                     {{"infection.kernel", "exponential"},
                                      {"infection.radius", 5.0 / 3},
                                      {"infection.cutoff", 3.0}}};
  for (const double side : {30.0, 32.0, 33.3, 50.0, 77.0, 1000.0, 12345.0}) {
    for (const char* boundary : {"periodic", "reflecting"}) {
      for (const char* method : {"stepped", "exact"}) {
        for (const Changes& kernel : kernels) {
          const Parameters keys =
              with(planted(chain, 1, kernel),
                   {{"arena.side", side}, {"arena.boundary", boundary}, {"method", method}});
          EXPECT_EQ(total(run(keys), "final_size"), 6) << side << boundary << method;
        }
      }
    }
  }
}

TEST(Planted, TheFrontIsTheSameWhereverTheTorusIsCut) {
  struct Layout {
    Places places;
    std::size_t infectious;
    double first_front;
    double last_front;
  };
  const std::vector<Layout> layouts{
      {{{0.5, 25}, {49.5, 25}, {1, 25}}, 2, 0.5, 1},
      {{{49, 49}, {2, 3}, {2.3, 3.4}}, 2, 2.5, 3},
      {{{0, 1}, {25, 1}, {26, 1}}, 2, 12.5, 13.5}};  // opposite: the middle is after the first
  for (const Layout& layout : layouts) {
    for (const double shift : {0.0, 0.7, 12.3, 25.0, 24.4, 49.9}) {
      Places moved = layout.places;
      for (auto& place : moved) {
        for (double& coordinate : place) coordinate = std::fmod(coordinate + shift, 50);
      }
      for (const char* method : {"stepped", "exact"}) {
        const Record record = run(planted(moved, layout.infectious, {{"method", method}}));
        EXPECT_NEAR(series(record, "front")[0], layout.first_front, 1e-6) << shift;
        EXPECT_NEAR(series(record, "front")[1], layout.last_front, 1e-6) << shift;
      }
    }
  }
}

TEST(Planted, WallsLeaveTheOriginBetweenTheFirstCases) {
  const Record record =
      run(planted({{0.5, 25}, {49.5, 25}, {1, 25}}, 2, {{"arena.boundary", "reflecting"}}));
  EXPECT_NEAR(series(record, "front")[0], 24.5, 1e-6);
}

}  // namespace
}  // namespace bracon::sir::test
