#include "bracon/stats/pair_correlation.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "bracon/random/stream.hpp"

namespace bracon {
namespace {

TEST(PairCorrelation, IsOneAtRandomAndShowsTwins) {
  constexpr std::size_t n = 1500;
  const Stream random(2);
  std::vector<double> x, y, twin_x;
  for (std::size_t i = 0; i < n; ++i) {
    x.push_back(10 * random("x").uniform(i));
    y.push_back(10 * random("y").uniform(i));
    twin_x.push_back(x[i] + (x[i] < 5 ? 0.01 : -0.01));
  }
  PairCorrelation alone(10, 1.6);
  alone.add({x, y}, {x, y});
  PairCorrelation twins(10, 1.6);
  twins.add({x, y}, {twin_x, y});

  const auto pairs_in = [&](double r) { return n * n / 100.0 * 2 * std::numbers::pi * r * 0.05; };
  for (std::size_t i = 0; i < PairCorrelation::rings; ++i) {
    EXPECT_NEAR(alone.values()[i], 1, 4.5 * std::sqrt(2 / pairs_in(alone.distances()[i]))) << i;
  }
  EXPECT_NEAR(twins.values()[0], 1 + n / pairs_in(0.025), 4 * std::sqrt(2 / pairs_in(0.025)));
}

TEST(PairCorrelation, OnATorusCountsAGridsNeighboursWhereverItIsCut) {
  // 6 by 6 points one apart, of which 120 ordered pairs are nearest neighbours: a ring's very edge.
  constexpr double side = 16;
  const double ring = 2 * std::numbers::pi * 1.0625 * 0.125;
  std::vector<double> first;
  for (const double shift : {3.0, 0.1, 12.7, 14.3}) {
    std::vector<double> x, y;
    for (int i = 0; i < 36; ++i) {
      const int row = i / 6;
      x.push_back(std::fmod(i % 6 + shift, side));
      y.push_back(std::fmod(row + shift, side));
    }
    PairCorrelation g(side, 4, true);
    g.add({x, y}, {x, y});
    EXPECT_NEAR(g.values()[8], 120 * side * side / (ring * 36 * 35), 1e-9) << shift;
    if (first.empty()) first = g.values();
    EXPECT_EQ(g.values(), first) << shift;
  }
}

}  // namespace
}  // namespace bracon
