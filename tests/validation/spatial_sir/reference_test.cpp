// The reference values of docs/spatial-sir.md.
#include <algorithm>
#include <numbers>
#include <random>

#include "support/final_size.hpp"
#include "validation/spatial_sir/sampling.hpp"

namespace bracon::sir::test {
namespace {

// These three values come from a separate NumPy implementation.
void expect_reference_values(int scale) {
  expect_agreement("the defaults", measure(defaults_with({}), 200 * scale), {391.0, 7.5});
  expect_agreement("diffusion 10",
                   measure(defaults_with({{"movement.diffusion", 10.0}}), 50 * scale),
                   {1939.1, 3.7});
  expect_agreement("exact and still", measure(still_crowd(900, 10, 4), 1000 * scale), {402.7, 1.9});
}

TEST(SirReference, EverInfected) { expect_reference_values(1); }
TEST(LongSirReference, EverInfected) { expect_reference_values(5); }

TEST(SirReference, FinalSizesOfTenIndividuals) {
  const std::vector<double> law = final_size_law(10, 2.0 / 9);
  ASSERT_NEAR(law[1], 0.33333, 1e-5);
  ASSERT_NEAR(law[10], 0.16854, 1e-5);

  const Parameters ten = with(still_crowd(10, 1, 20.0 / 9), {{"record.interval", 80.0}});
  // A top-hat that covers the whole torus is a global kernel too, on another algorithm.
  const Parameters covered =
      with(ten, {{"infection.radius", 3.0}, {"infection.beta", 2.0 / 9 * std::numbers::pi * 9}});
  constexpr int replicates = 20'000;
  for (const Parameters& parameters : {with(ten, {{"infection.kernel", "global"}}), covered}) {
    std::vector<double> seen(11);
    for (int i = 0; i < replicates; ++i) ++seen[final_size(run(parameters, i))];
    double chi_square = 0;
    for (int z = 1; z <= 10; ++z) {
      chi_square += std::pow(seen[z] - replicates * law[z], 2) / (replicates * law[z]);
    }
    std::printf("  chi-square on 9 degrees of freedom: %.3g\n", chi_square);
    EXPECT_LT(chi_square, 33.72);  // exceeded once in 10,000
  }
}

TEST(SirReference, ShareInfectedWhenLargeAndWellMixed) {
  for (const double r0 : {1.5, 3.0}) {
    double z = 1;
    for (int i = 0; i < 200; ++i) z = 1 - 0.999 * std::exp(-r0 * z);
    const Parameters mixed = with(still_crowd(50'000, 50, r0), {{"infection.kernel", "global"}});
    expect_agreement("well mixed", measure(mixed, 30), {z * 50'000});
  }
}

/// Whether an infection from the left wall of a unit square of random trees reaches the right one.
bool crosses(double neighbours, int trees, std::mt19937_64& engine, const char* method) {
  const double radius = std::sqrt(neighbours / (trees * std::numbers::pi));
  const auto uniform = [&] { return static_cast<double>(engine() >> 11) * 0x1p-53; };
  std::string text = "x,y,state\n";
  for (int i = 0; i < trees; ++i) {
    const double x = uniform();
    text +=
        std::to_string(x) + ',' + std::to_string(uniform()) + (x < radius / 2 ? ",I\n" : ",S\n");
  }
  const Record record = run(defaults_with({{"method", method},
                                           {"record.interval", 80.0},
                                           {"record.snapshot_times", std::vector{80.0}},
                                           {"arena.side", 1.0},
                                           {"arena.boundary", "reflecting"},
                                           {"population.table", table(text)},
                                           {"infection.beta", 1e9},
                                           {"infection.gamma", 0.0},
                                           {"infection.radius", radius},
                                           {"movement.kind", "none"}}));
  const std::vector<double>& x = layer(record, "infectious", 1).columns[0].values;
  return *std::max_element(x.begin(), x.end()) > 1 - radius / 2;
}

// At the threshold a large square is crossed half of the time.
void expect_percolation(const char* method, int trees, int replicates, double low, double high) {
  std::mt19937_64 engine(1);
  const auto crossing = [&](double neighbours) {
    RunningMean crossed;
    for (int i = 0; i < replicates; ++i) crossed.add(crosses(neighbours, trees, engine, method));
    return measured(crossed);
  };
  const Measured below = crossing(low);
  const Measured above = crossing(high);
  ASSERT_LT(below.mean, 0.5);
  ASSERT_GT(above.mean, 0.5);
  const double part = (0.5 - below.mean) / (above.mean - below.mean);
  const double slope = (above.mean - below.mean) / (high - low);
  expect_agreement(
      "percolation threshold",
      {low + part * (high - low), std::hypot((1 - part) * below.error, part * above.error) / slope},
      {4.512});
}

TEST(SirReference, CertainTransmissionPercolates) {
  expect_percolation("exact", 1000, 100, 4.25, 4.75);
}
TEST(LongSirReference, CertainTransmissionPercolates) {
  for (const char* method : {"exact", "stepped"}) expect_percolation(method, 4000, 300, 4.4, 4.62);
}

}  // namespace
}  // namespace bracon::sir::test
