#include <gtest/gtest.h>
#include <numbers>

#include "bracon/dynamics/trajectory.hpp"
#include "bracon/expression/forcing.hpp"
#include "unit/expression/compiled.hpp"

namespace bracon::expression {
namespace {

// x(1000), from x(0) = 1 with no record between.
double end_of_path(const std::string& rate) {
  const Program program = Names({"x", "t"}).program({rate});
  System system{System::Kind::ode, 1, Rule::on_spans(program)};
  system.timed = true;
  system.step_end = Forcing(program, 1);
  Trajectory path(system, {1});
  std::uint64_t steps = 3000;
  EXPECT_EQ(path.advance(1000, steps), Trajectory::Progress::arrived) << rate;
  return path.now()[0];
}

TEST(Forcing, NoStepStridesOverAPulse) {
  EXPECT_NEAR(end_of_path("ifelse(t > 700 and t < 700.01, 100 * x, 0)"), std::exp(1), 1e-8);
  EXPECT_NEAR(end_of_path("(t >= 700) * x * (t < 701)"), std::exp(1), 1e-8);
  EXPECT_NEAR(end_of_path("t - 100 * floor(t / 100) < 0.5"), 6, 1e-8);
  EXPECT_NEAR(end_of_path("x * 100 * exp(-(100 * (t - 700))^2)"),
              std::exp(std::sqrt(std::numbers::pi)), 1e-7);
  EXPECT_NEAR(end_of_path("max(0, 1 - abs(t - 700))"), 2, 1e-7);
}

TEST(Forcing, LeavesOtherStepsAlone) {
  for (const char* rate : {"x * t", "x * (2 + sin(t))", "x * (t > 50)", "x * (t - t > 0)"}) {
    EXPECT_EQ(Forcing(Names({"x", "t"}).program({rate}), 1)(1, 2), 2) << rate;
  }
  const Program program = Names({"x", "t", "start"}).program({"x * (t > start)"});
  EXPECT_EQ(Forcing(program, 1, {{2, 1.3}})(1, 2), 1.3);
}

}  // namespace
}  // namespace bracon::expression
