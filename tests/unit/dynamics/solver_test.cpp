#include <gtest/gtest.h>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/dynamics/solve.hpp"

namespace bracon {
namespace {

using Times = std::vector<double>;

System decay(double rate) {
  return System::ode<1>([=](auto x) { return -rate * x; });
}

TEST(Solve, TakesTimesInAnyOrderWithRepeats) {
  const Times times{3, 0, 0.1, 3, 1e-12, 7.5};
  const Solution solution = solve(decay(0.4), {5}, times);
  ASSERT_TRUE(solution.solved());
  for (std::size_t i = 0; i < times.size(); ++i) {
    EXPECT_NEAR(solution.rows[i][0], 5 * std::exp(-0.4 * times[i]), 1e-9);
  }
}

TEST(Solve, KeepsItsRelativeAccuracyInTinyPopulations) {
  EXPECT_NEAR(solve(decay(1), {1}, Times{200}).rows[0][0] / std::exp(-200), 1, 1e-7);
}

TEST(Solve, RefusesTimesThatHaveNoState) {
  EXPECT_THROW(solve(decay(1), {1}, Times{-1}), InputError);
  EXPECT_THROW(solve(System::map<1>([](auto x) { return x; }), {1}, Times{0.5}), InputError);
}

TEST(Solve, ReportsABlowUpInFiniteTime) {
  const Solution solution = solve(System::ode<1>([](auto x) { return x * x; }), {1}, Times{0.5, 2});
  EXPECT_EQ(solution.status, Solution::Status::diverged);
  EXPECT_NEAR(solution.rows[0][0], 2, 1e-8);
  EXPECT_TRUE(solution.rows[1].empty());
}

TEST(Solve, ReportsRatesThatAreNotNumbers) {
  const System system = System::ode<1>([](auto x) { return log(x - 2); });
  EXPECT_EQ(solve(system, {1}, Times{1}).status, Solution::Status::diverged);
}

TEST(Solve, StopsAtItsStepLimit) {
  EXPECT_EQ(solve(decay(1), {1}, Times{100}, 10).status, Solution::Status::unfinished);
}

TEST(Solve, CrossesAStiffSystemInFewSteps) {
  // Explicit steps would number 3e8 or more.
  const double fast = 1e8;
  const System system = System::ode<2>([=](auto x, auto y) {
    return std::array{-x, fast * (x - y)};
  });
  const Solution solution = solve(system, {1, 3}, Times{10}, 3000);
  ASSERT_TRUE(solution.solved());
  EXPECT_NEAR(solution.rows[0][1] / (std::exp(-10) * fast / (fast - 1)), 1, 1e-7);
}

TEST(Solve, FollowsTheMethodOfStepsThroughADelay) {
  // From x = 1, dx = x(t - T) gives the sum over k of (t - (k - 1) T)^k / k!.
  const double delay = 0.7;
  const System system = System::delayed<1>(delay, [](auto, auto earlier) { return earlier; });
  for (const double time : {0.3, 0.7, 2.0, 30.0}) {
    double exact = 0;
    for (int k = 0; (k - 1) * delay < time; ++k) {
      exact += std::pow(time - (k - 1) * delay, k) / std::tgamma(k + 1);
    }
    EXPECT_NEAR(solve(system, {1}, Times{time}).rows[0][0] / exact, 1, 1e-8) << time;
  }
}

TEST(Solve, TreatsNoDelayAsAnOrdinaryEquation) {
  const System system = System::delayed<1>(0, [](auto, auto earlier) { return -earlier; });
  EXPECT_NEAR(solve(system, {1}, Times{2}).rows[0][0], std::exp(-2), 1e-9);
}

}  // namespace
}  // namespace bracon
