#include "bracon/space/tumble.hpp"

#include <gtest/gtest.h>
#include <cmath>

#include "bracon/stats/estimate.hpp"
#include "models/spatial_sir/paths.hpp"

namespace bracon {
namespace {

Population crowd_at(const Arena& arena, Point place, std::size_t size) {
  Population crowd(arena);
  for (std::size_t i = 0; i < size; ++i) crowd.add(place);
  head_anywhere(crowd, Stream(1));
  return crowd;
}

/// Against the mean squared displacement of a walk with exponential runs, for a time of 1.
void expect_spread(const Population& crowd, Point start, const RunAndTumble& gait) {
  RunningMean squares;
  for (std::size_t i = 0; i < crowd.size(); ++i) {
    const double distance = crowd.arena().distance(crowd[i], start);
    ASSERT_LE(distance, gait.speed * (1 + 1e-5));
    squares.add(distance * distance);
  }
  const double rate = gait.turn_rate;
  EXPECT_NEAR(squares.mean(), 2 * std::pow(gait.speed / rate, 2) * (rate + std::expm1(-rate)),
              4 * std::sqrt(squares.variance() / crowd.size()))
      << "turn rate " << rate;
}

TEST(RunAndTumble, SpreadsAlikeHoweverTheTimeIsDivided) {
  const Arena arena(10);
  const Point start = arena.point(0.5, 9.5);
  for (const auto& [rate, size] : {std::pair(0.3, 20'001), {4.0, 20'001}, {600.0, 1001}}) {
    const RunAndTumble gait{3, rate};
    for (const int steps : {1, 20}) {
      Population crowd = crowd_at(arena, start, size);
      for (int i = 0; i < steps; ++i) run_and_tumble(crowd, gait, 1.0 / steps, Stream(2)[i]);
      expect_spread(crowd, start, gait);
    }
    Population crowd = crowd_at(arena, start, size);
    sir::Paths(crowd, gait, Stream(3)).places(1, crowd);
    expect_spread(crowd, start, gait);
  }
}

TEST(RunAndTumble, BouncesLikeABilliardBall) {
  const Arena box(1, Boundary::reflecting);
  const Arena plane(100);
  Population free = crowd_at(plane, plane.point(50.3, 50.6), 500);
  Population boxed = crowd_at(box, box.point(0.3, 0.6), 500);
  run_and_tumble(free, {7, 0}, 3, Stream(2));
  for (const double time : {0.01, 1.99, 0.3, 0.7}) run_and_tumble(boxed, {7, 0}, time, Stream(2));

  const auto folded = [](double x) { return std::abs(std::remainder(x, 2)); };
  for (std::size_t i = 0; i < free.size(); ++i) {
    EXPECT_NEAR(plane.distance(free[i], plane.point(50.3, 50.6)), 21, 1e-4);
    EXPECT_NEAR(box.length(boxed[i].x), folded(plane.length(free[i].x)), 1e-4);
    EXPECT_NEAR(box.length(boxed[i].y), folded(plane.length(free[i].y)), 1e-4);
  }
}

TEST(RunAndTumble, RefusesWhatItCannotMove) {
  Population headless(Arena(1), 3, Stream(1));
  EXPECT_THROW(run_and_tumble(headless, {1, 1}, 1, Stream(2)), std::logic_error);
  Population absorbed = crowd_at(Arena(1, Boundary::absorbing), {}, 3);
  EXPECT_THROW(run_and_tumble(absorbed, {1, 1}, 1, Stream(2)), std::logic_error);
  Population crowd = crowd_at(Arena(1), {}, 3);
  EXPECT_THROW(run_and_tumble(crowd, {-1, 1}, 1, Stream(2)), std::domain_error);
}

}  // namespace
}  // namespace bracon
