// Short steps approach the exact method, and fast movement the SIR equations.
#include "validation/spatial_sir/sampling.hpp"

namespace bracon::sir::test {
namespace {

// The error of a step is of first order: it shrinks in proportion, and extrapolates to nothing.
// A long step holds the epidemic back.
void expect_convergence(const Changes& changes, int replicates, double finest) {
  const Parameters exact = with(with(still_crowd(900, 45, 4), {{"duration", 2.0}}), changes);
  const Measured truth = measure(exact, replicates);
  const auto stepped = [&](double step, std::int64_t seed) {
    const Measured found =
        measure(with(exact, {{"method", "stepped"}, {"step", step}, {"seed", seed}}), replicates);
    std::printf("  step %g: %.5g (s.e. %.2g)\n", step, found.mean, found.error);
    return found;
  };
  const Measured coarse = stepped(1, 2);
  const Measured medium = stepped(4 * finest, 3);
  const Measured fine = stepped(finest, 4);
  for (const Measured& better : {truth, medium, fine}) {
    EXPECT_GT(better.mean - coarse.mean, sigmas * std::hypot(coarse.error, better.error));
  }
  expect_agreement(
      "extrapolated to step 0",
      {(4 * fine.mean - medium.mean) / 3, std::hypot(4 * fine.error, medium.error) / 3}, truth);
}

void expect_all_to_converge(int replicates, double finest) {
  const Changes running{
      {"movement.kind", "run-and-tumble"}, {"movement.speed", 3.0}, {"movement.turn_rate", 2.0}};
  Changes everything = running;
  everything.insert(everything.end(), {{"arena.boundary", "reflecting"},
                                       {"infection.kernel", "gaussian"},
                                       {"infection.radius", 0.5},
                                       {"infection.waning", 2.0},
                                       {"population.immune", 0.3}});
  const Changes exponential{{"infection.kernel", "exponential"},
                            {"infection.radius", 0.5},
                            {"infection.cutoff", 5.0},
                            {"infection.waning", 1.0}};
  const Changes global{{"infection.kernel", "global"}, {"infection.beta", 3.0}};
  for (const Changes& changes : {Changes{}, running, everything, exponential, global}) {
    expect_convergence(changes, replicates, finest);
  }
}

TEST(SirLimits, SteppedConvergesOnExact) { expect_all_to_converge(100, 0.025); }
TEST(LongSirLimits, SteppedConvergesOnExact) { expect_all_to_converge(1000, 0.025); }

/// The share ever infected at a time, for R0 = 2 and gamma = 1, by very short Euler steps.
double share_by_equations(double infectious, double time) {
  constexpr int steps = 100'000;
  double susceptible = 1 - infectious;
  for (int i = 0; i < steps; ++i) {
    const double infections = 2 * susceptible * infectious * time / steps;
    infectious += infections - infectious * time / steps;
    susceptible -= infections;
  }
  return 1 - susceptible;
}

void expect_approach_to_equations(double time, int replicates) {
  Measured found{0};
  for (const double speed : {0.1, 1.5, 60.0}) {
    const double slower = found.mean;
    found = measure(
        with(still_crowd(1000, 50, 2),
             {{"duration", time}, {"movement.kind", "run-and-tumble"}, {"movement.speed", speed}}),
        replicates);
    EXPECT_GT(found.mean, slower + sigmas * found.error);
  }
  expect_agreement("speed 60", found, {1000 * share_by_equations(0.05, time)});
}

TEST(SirLimits, FastMovementApproachesTheEquations) { expect_approach_to_equations(3, 30); }
TEST(LongSirLimits, FastMovementApproachesTheEquations) { expect_approach_to_equations(20, 50); }

TEST(SirLimits, WaningLeadsToTheEndemicEquilibrium) {
  // With R0 = 3, S = N / 3, and the rest divide between I and R as waning to gamma.
  const Parameters endemic =
      with(still_crowd(10'000, 1000, 3),
           {{"infection.kernel", "global"}, {"infection.waning", 0.5}, {"duration", 15.0}});
  const auto last = [](const Record& record) { return series(record, "infectious").back(); };
  expect_agreement("endemic", measure(endemic, 30, last), {10'000 * (2.0 / 3) * (0.5 / 1.5)});
}

}  // namespace
}  // namespace bracon::sir::test
