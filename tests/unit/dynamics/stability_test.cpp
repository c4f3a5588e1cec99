#include "bracon/dynamics/stability.hpp"

#include <gtest/gtest.h>
#include <cmath>

#include "bracon/dynamics/attractor.hpp"
#include "bracon/model/equation_model.hpp"
#include "bracon/model/replicate.hpp"
#include "bracon/study/analysis.hpp"

namespace bracon {
namespace {

TEST(Jacobian, AgreesWithDifferencesForEveryFunction) {
  const System system = System::ode<2>([](auto x, auto y) {
    return std::array{exp(x) * log(y) - sqrt(x) / y,
                      expm1(-x) + log1p(y) * pow(x, 2.5) + sin(x * cos(y))};
  });
  const State state{0.7, 1.9};
  const Matrix exact = jacobian(system, state);
  for (const std::size_t column : {0, 1}) {
    State above = state;
    State below = state;
    above[column] += 1e-6;
    below[column] -= 1e-6;
    for (const std::size_t row : {0, 1}) {
      EXPECT_NEAR(exact(row, column), (system.at(above)[row] - system.at(below)[row]) / 2e-6, 1e-8);
    }
  }
}

TEST(CharacteristicRoots, OfTwoVariablesAreThoseOfTheirModes) {
  // The lagged matrix has the eigenvalues -1.2 and -0.2, and z = -b exp(-z) for each.
  Matrix lagged(2, -0.7);
  lagged(0, 1) = 5;
  lagged(1, 0) = 0.05;
  const auto roots = characteristic_roots(Matrix(2), lagged, 1);
  ASSERT_GE(roots.size(), 6U);
  EXPECT_NEAR(std::abs(roots[0] - std::complex(-0.19046, 1.43922)), 0, 1e-5);
  EXPECT_NEAR(std::abs(roots[2] - -0.2591711), 0, 1e-7);  // Lambert's W at -0.2
  for (const auto z : roots) {
    EXPECT_LT(std::min(std::abs(z + 1.2 * std::exp(-z)), std::abs(z + 0.2 * std::exp(-z))), 1e-11);
  }
}

TEST(CharacteristicRoots, AreFoundForExtremeDelays) {
  EXPECT_NEAR(characteristic_roots(Matrix(1), Matrix(1, -2), 1e-9).at(0).real(), -2, 1e-7);
  EXPECT_DOUBLE_EQ(characteristic_roots(Matrix(1, 50), Matrix(1, 1), 100).at(0).real(), 50);
  // With a long delay, z T approaches log(b/a) + pi i.
  const auto scaled = characteristic_roots(Matrix(1, -1), Matrix(1, -3), 1e4).at(0) * 1e4;
  EXPECT_NEAR(std::abs(scaled - std::complex(std::log(3), 3.14159)), 0, 1e-3);
}

TEST(Attractor, OfTheLorenzSystemHasItsPublishedExponent) {
  // Shifted by 100 into positive values. Sprott (2003) gives 0.9056.
  const System lorenz = System::ode<3>([](auto z, auto u, auto v) {
    const auto x = u - 100, y = v - 100;
    return std::array{x * y - 8.0 / 3 * z, 10 * (y - x), x * (28 - z) - y};
  });
  const Attractor found = attractor_of_flow(lorenz, {20, 101, 101});
  EXPECT_EQ(found.kind, Attractor::Kind::chaos);
  EXPECT_NEAR(found.lyapunov_exponent.value_or(0), 0.9056, 0.05);
}

TEST(Attractor, OfSlowGrowthIsNotChaos) {
  for (const double factor : {1.00001, 1.002, 1.02, 0.9999}) {
    const auto kind =
        attractor_of_map(System::map<1>([=](auto x) { return factor * x; }), {1}).kind;
    EXPECT_EQ(kind, factor > 1.001 ? Attractor::Kind::divergence : Attractor::Kind::unsettled);
  }
}

// The example of docs/own-equations.md.
Model levins() {
  return equation_model(
      {.name = "levins",
       .summary = "patches that are colonised and lost",
       .clock = continuous_time(50, 0.5),
       .coefficients = {coefficient("c", 0.5, non_negative, "colonisation rate"),
                        coefficient("e", 0.2, positive, "extinction rate")},
       .variables = {{"occupied", 0.1, "share of patches"}, {"empty", 0.9, "share of patches"}},
       .system =
           [](Coefficients p) {
             const double c = p("c"), e = p("e");
             return System::of(
                 {{"colonisation", {+1, -1}, [=](auto x, auto y) { return c * x * y; }},
                  {"loss", {-1, +1}, [=](auto x, auto) { return e * x; }}},
                 {{1, 1}});
           },
       .system_size = 100});
}

TEST(OwnEquations, RunBothWaysAndAreAnalysedWithoutClosedForms) {
  const Model model = levins();
  Parameters parameters = default_parameters(model.description);
  EXPECT_NEAR(simulate(model, parameters, 0).series[0].back(), 0.6, 1e-5);

  const auto changes = locate_stability_changes(
      [&](double c) {
        return equilibria_of(*model.description.equations,
                             Parameters(parameters).set("parameters.c", c));
      },
      {0.05, 0.9}, System::Kind::ode);
  ASSERT_EQ(changes.size(), 1U);
  EXPECT_NEAR(changes[0].value, 0.2, 1e-6);
  EXPECT_EQ(changes[0].kind, "transcritical");

  const Record record = simulate(model, parameters.set("method", std::string("gillespie")), 0);
  EXPECT_NE(record.series[0].back(), record.series[0].front());
  EXPECT_DOUBLE_EQ(record.series[0].back() + record.series[1].back(), 1);
}

}  // namespace
}  // namespace bracon
