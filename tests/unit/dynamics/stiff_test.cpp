#include <gtest/gtest.h>
#include <cmath>

#include "bracon/dynamics/trajectory.hpp"

namespace bracon {
namespace {

// The state at `until`, which must be reached within `most` steps.
State reached(Trajectory& path, double until, std::uint64_t most) {
  EXPECT_EQ(path.advance(until, most), Trajectory::Progress::arrived) << path.time();
  return path.now();
}

// The expected values of the first two tests are from SciPy's Radau, at a tolerance of 1e-12.

TEST(Stiff, RobertsonsReactionsFinish) {
  Trajectory path(System::ode<3>([](auto a, auto b, auto c) {
                    return std::array{-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b,
                                      3e7 * b * b};
                  }),
                  {1, 0, 0});
  EXPECT_NEAR(reached(path, 40, 3000)[0], 0.7158270687, 1e-8);
  const State late = reached(path, 1e11, 10'000);
  EXPECT_NEAR(late[0] / 2.08334015e-08, 1, 1e-6);
  EXPECT_NEAR(late[0] + late[1] + late[2], 1, 1e-9);
}

TEST(Stiff, VanDerPolsOscillatorFinishes) {
  System system = System::ode<2>([](auto x, auto v) {
    return std::array{v, 1000 * (1 - x * x) * v - x};
  });
  system.is_signed = {true, true};
  Trajectory path(system, {2, 0});
  EXPECT_NEAR(reached(path, 3000, 30'000)[0], -1.510606937, 1e-6);
}

TEST(Stiff, AFastVariableFollowsASeason) {
  System system{System::Kind::ode, 1, Rule::on_numbers<2, 1>([](auto x, auto t) {
                  return 1e7 * (2 + sin(t) - x) + cos(t);
                })};
  system.timed = true;
  Trajectory path(system, {5});
  EXPECT_NEAR(reached(path, 20, 5000)[0], 2 + std::sin(20), 1e-8);
}

TEST(Stiff, ADelayEquationFinishes) {
  // y stays at x, but for a lag of 1e-9. So dx = x(t - 1), which gives 37 / 6 at t = 3.
  Trajectory path(System::delayed<2>(1,
                                     [](auto x, auto y, auto, auto earlier) {
                                       return std::array{earlier, 1e9 * (x - y)};
                                     }),
                  {1, 1});
  EXPECT_NEAR(reached(path, 3, 5000)[0], 37.0 / 6, 1e-6);
}

// Classes in a row, each left at rate 1, so that the content spreads as a Poisson distribution. The
// last variable follows the first at the rate `fast`.
System chain_of_classes(std::size_t classes, double fast) {
  return {System::Kind::ode, classes + 1, Rule::on_spans([=](auto in, auto out) {
            out[0] = -in[0];
            for (std::size_t i = 1; i < classes; ++i) out[i] = in[i - 1] - in[i];
            out[classes] = fast * (in[0] - in[classes]);
          })};
}

TEST(Stiff, ALongChainOfEmptyClassesFills) {
  for (const double fast : {1.0, 1e8}) {
    State initial(41);
    initial[0] = 1;
    Trajectory path(chain_of_classes(40, fast), initial);
    EXPECT_NEAR(reached(path, 10, 8000)[10], std::exp(-10) * 1e10 / std::tgamma(11), 1e-8);
  }
}

TEST(Paths, ReadSeveralDelays) {
  // x = exp(r t) solves dx = x(t - 1) + x(t - 0.3) if r = exp(-r) + exp(-0.3 r), and others die.
  System system{System::Kind::delay, 1,
                Rule::on_numbers<3, 1>([](auto, auto far, auto near) { return far + near; }), 1};
  system.further_delays = {0.3};
  Trajectory path(system, {1});
  const double before = reached(path, 20, 5000)[0];
  const double r = std::log(reached(path, 21, 5000)[0] / before);
  EXPECT_NEAR(r, std::exp(-r) + std::exp(-0.3 * r), 1e-8);
  EXPECT_EQ(system.at({2}), State{4});
}

TEST(Paths, RememberAJumpThroughADelayAndACheckpoint) {
  const auto system = [](double rate) {
    return System::delayed<2>(1, [=](auto, auto, auto earlier, auto) {
      return std::array{0 * earlier, rate * earlier};
    });
  };
  Trajectory path(system(1), {1, 0});
  path.jump(system(2), {5, reached(path, 0.5, 100)[1]});
  std::vector<std::byte> bytes;
  Archive saving = Archive::saving(bytes);
  saving(path);
  Trajectory restored(system(1), {1, 0});
  Archive restoring = Archive::restoring(bytes);
  restoring(restored);
  restored.resume_with(system(2));
  EXPECT_NEAR(reached(path, 4, 1000)[1], 0.5 + 2 * 1 + 2 * 5 * 2.5, 1e-7);
  EXPECT_EQ(reached(restored, 4, 1000), path.now());
}

TEST(Paths, CrossARateThatStartsInAnEmptyWorld) {
  System system{System::Kind::ode, 2, Rule::on_numbers<3, 2>([](auto x, auto, auto t) {
                  return std::array{decltype(x)(t > 5.1 ? 1 : 0), x};
                })};
  system.timed = true;
  Trajectory path(system, {0, 0});
  EXPECT_NEAR(reached(path, 7.1, 2000)[1], 2, 1e-8);
}

TEST(Paths, ReachZeroUnderARoot) {
  Trajectory path(System::ode<1>([](auto x) { return -sqrt(x); }), {1});
  EXPECT_NEAR(reached(path, 1, 2000)[0], 0.25, 1e-9);
  EXPECT_EQ(reached(path, 3, 5000)[0], 0);
}

TEST(Paths, SayWhereARateTurnedNaN) {
  System system{System::Kind::ode, 1,
                Rule::on_numbers<2, 1>([](auto, auto t) { return sqrt(2 - t); })};
  system.timed = true;
  Trajectory path(system, {1});
  std::uint64_t steps = 10'000;
  EXPECT_EQ(path.advance(3, steps), Trajectory::Progress::diverged);
  ASSERT_TRUE(path.undefined());
  EXPECT_NEAR(path.undefined()->back(), 2, 1e-12);
}

}  // namespace
}  // namespace bracon
