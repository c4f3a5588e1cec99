#include "bracon/stats/least_squares.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace bracon {
namespace {

TEST(LeastSquares, GivesTheTextbookErrorsOfAStraightLine) {
  // y = 1.1 + 1.1 x leaves 2.7 on 2 degrees of freedom; the x have mean 1.5 and squares 5.
  const LeastSquares line{
      [](const std::vector<double>& p) {
        return std::vector{1 - p[0], 3 - p[0] - p[1], 2 - p[0] - 2 * p[1], 5 - p[0] - 3 * p[1]};
      },
      {-9, -9},
      {9, 9}};
  const Descent end = descend(line, {0, 0}, 50);
  EXPECT_TRUE(end.converged);
  EXPECT_NEAR(end.point[1], 1.1, 1e-6);
  const Uncertainty errors = uncertainty_at(line, end.point);
  EXPECT_NEAR(errors.standard_errors[1], std::sqrt(1.35 / 5), 1e-8);
  EXPECT_NEAR(errors.standard_errors[0], std::sqrt(1.35 * (0.25 + 2.25 / 5)), 1e-8);
}

TEST(LeastSquares, FollowsRosenbrocksValleyToItsEndOrToABound) {
  LeastSquares valley{[](const std::vector<double>& p) {
                        return std::vector{10 * (p[1] - p[0] * p[0]), 1 - p[0]};
                      },
                      {-9, -9},
                      {9, 9}};
  EXPECT_FALSE(descend(valley, {-1.2, 1}, 2).converged);
  EXPECT_NEAR(descend(valley, {-1.2, 1}, 200).point[1], 1, 1e-8);
  valley.high[0] = 0.5;
  const Descent end = descend(valley, {-1.2, 1}, 200);
  EXPECT_TRUE(end.converged);
  EXPECT_NEAR(end.point[1], 0.25, 1e-6);
  EXPECT_EQ(uncertainty_at(valley, end.point).on_bound, (std::vector{true, false}));
}

}  // namespace
}  // namespace bracon
