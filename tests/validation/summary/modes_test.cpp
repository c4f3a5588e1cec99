// Are two modes found in final sizes that have them, and in at most 5% of samples that have one?
#include <gtest/gtest.h>
#include <cmath>
#include <cstdio>
#include <functional>
#include <random>

#include "stats/modes.hpp"

namespace bracon::validation {
namespace {

using DrawSize = std::function<double(std::mt19937_64&)>;

double unit_draw(std::mt19937_64& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

/// The final size of a well-mixed SIR epidemic, by its jump chain.
DrawSize sir_sizes(int population, int first_cases, double r0) {
  return [=](std::mt19937_64& random) {
    int susceptible = population - first_cases;
    for (int infectious = first_cases; infectious > 0;) {
      const double odds = r0 * susceptible / population;
      const bool infects = unit_draw(random) < odds / (1 + odds);
      susceptible -= infects;
      infectious += infects ? 1 : -1;
    }
    return static_cast<double>(population - susceptible);
  };
}

/// One mode, and only just: even from 1 to `width`, but for a share at `peak`.
DrawSize shoulder(double width, double peak, double share) {
  return [=](std::mt19937_64& random) {
    return unit_draw(random) < share ? peak : 1 + std::floor(width * unit_draw(random));
  };
}

double found_in(const char* what, const DrawSize& draw, double least, int replicates, int studies) {
  std::mt19937_64 random(static_cast<unsigned>(replicates));
  double found = 0;
  for (int study = 0; study < studies; ++study) {
    ValueCounts sample;
    for (int i = 0; i < replicates; ++i) ++sample[draw(random)];
    found += find_valley(sample, least).has_value();
  }
  std::printf("  %s, %d replicates: two modes in %.1f%%\n", what, replicates,
              100 * found / studies);
  return found / studies;
}

void expect_level(int studies, int most_replicates) {
  const double limit = 0.05 + 4 * std::sqrt(0.05 * 0.95 / studies);
  for (const int replicates : {3, 8, 20, 100, most_replicates}) {
    const auto check = [&](const char* what, const DrawSize& draw, double least) {
      EXPECT_LT(found_in(what, draw, least, replicates, studies), limit) << what << replicates;
    };
    check("a peak, then flat", shoulder(1e5, 1, 0.3), 1);
    check("flat, then a peak", shoulder(1e5, 1e5, 0.3), 1);
    check("few values", shoulder(12, 1, 0.3), 1);
    check("none take off", sir_sizes(200, 1, 0.8), 1);
    check("at the threshold", sir_sizes(200, 1, 1), 1);
    check("at the threshold, 10 first cases", sir_sizes(200, 10, 1), 10);
    check("all take off", sir_sizes(100, 20, 3), 20);
  }
}

void expect_power(int studies) {
  const auto power = [&](const char* what, double r0, int first_cases, int replicates) {
    return found_in(what, sir_sizes(200, first_cases, r0), first_cases, replicates, studies);
  };
  // Below 40 replicates the summary warns of little power, which is only measured here.
  power("half take off", 2, 1, 8);
  power("half take off", 2, 1, 20);
  EXPECT_GT(power("half take off", 2, 1, 40), 0.97);
  EXPECT_GT(power("nine in ten take off", 3, 2, 40), 0.85);
  EXPECT_GT(power("nine in ten take off", 3, 2, 100), 0.97);
  power("a third take off, and the modes overlap", 1.5, 1, 100);
  EXPECT_GT(power("a third take off, and the modes overlap", 1.5, 1, 1000), 0.97);
}

TEST(Modes, OneIsSeldomTakenForTwo) { expect_level(300, 200); }
TEST(Modes, TwoAreFound) { expect_power(200); }
TEST(LongModes, OneIsSeldomTakenForTwo) { expect_level(4000, 1000); }
TEST(LongModes, TwoAreFound) { expect_power(4000); }

TEST(Modes, TheValleyLiesBetweenThem) {
  const auto valley = find_valley({{1, 9}, {2, 3}, {5, 1}, {150, 2}, {157, 6}, {163, 4}}, 1);
  ASSERT_TRUE(valley.has_value());
  EXPECT_LE(valley.value_or(Valley{}).low, 5);
  EXPECT_GE(valley.value_or(Valley{}).high, 150);
}

TEST(Modes, NeitherOneValueNorOneOutlierMakesASecond) {
  EXPECT_FALSE(find_valley({}, 1));
  EXPECT_FALSE(find_valley({{200, 50}}, 1));
  EXPECT_FALSE(find_valley({{1, 40}, {2, 9}, {160, 1}}, 1));
  EXPECT_FALSE(find_valley({{1, 40}, {2, 40}}, 1));
  EXPECT_TRUE(find_valley({{1, 40}, {200, 40}}, 1));
}

}  // namespace
}  // namespace bracon::validation
