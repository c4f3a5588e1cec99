#include <gtest/gtest.h>
#include <cmath>
#include <numbers>

#include "validation/classical/scenario.hpp"

namespace bracon {
namespace {

// The hosts' map at each of the last 200 of 1000 generations.
std::vector<State> late_hosts(double mu_H, double mu_P, double first_hosts = 1) {
  const Record record = Classical("host-parasitoid-lattice", {{"parameters.mu_H", mu_H},
                                                              {"parameters.mu_P", mu_P},
                                                              {"initial.H", first_hosts},
                                                              {"generations", std::int64_t{1000}}})
                            .run();
  EXPECT_GT(record.series[1].back(), 0.1) << "the parasitoids persist";
  std::vector<State> maps;
  for (const Snapshot& snapshot : record.snapshots) {
    if (snapshot.layer == "H" && snapshot.time_index > 800) {
      maps.push_back(snapshot.columns[0].values);
    }
  }
  return maps;
}

// The mean absolute difference of the logarithms.
double map_distance(const State& a, const State& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::abs(std::log(a[i] / b[i]));
  return sum / static_cast<double>(a.size());
}

// Points about which the phase of the local cycle makes a full turn: the centres of spirals.
int spiral_centres(const State& now, const State& before) {
  const auto phase = [&](std::size_t i) {
    return std::atan2(std::log(now[i] / 1.386), std::log(before[i] / 1.386));
  };
  int centres = 0;
  for (std::size_t row = 3; row < 26; ++row) {
    for (std::size_t i = 30 * row + 3; i < 30 * row + 26; ++i) {
      const std::size_t corners[]{i, i + 1, i + 31, i + 30, i};
      double turn = 0;
      for (int k = 0; k < 4; ++k) {
        turn += std::remainder(phase(corners[k + 1]) - phase(corners[k]), 2 * std::numbers::pi);
      }
      centres += std::abs(turn) > 1;
    }
  }
  return centres;
}

TEST(Lattice, FormsSpiralsThatTurnAboutFewCentres) {
  const std::vector<State> maps = late_hosts(1, 0.89);
  for (std::size_t t = 2; t < maps.size(); t += 10) {
    const int centres = spiral_centres(maps[t], maps[t - 2]);
    EXPECT_TRUE(centres >= 1 && centres <= 3) << centres;
  }
}

TEST(Lattice, IsChaoticWhenHostsSeldomMove) {
  const std::vector<State> maps = late_hosts(0.2, 0.89);
  EXPECT_GT(map_distance(maps.back(), late_hosts(0.2, 0.89, 1 + 1e-9).back()), 0.5);
}

TEST(Lattice, FreezesIntoACrystal) {
  const std::vector<State> maps = late_hosts(0.05, 1);
  EXPECT_LT(map_distance(maps.back(), maps[maps.size() - 5]), 0.01);
  const auto extremes = std::minmax_element(maps.back().begin(), maps.back().end());
  EXPECT_GT(*extremes.second, 100 * *extremes.first);
}

TEST(Lattice, LosesDispersersOnlyAtAnAbsorbingEdge) {
  for (const std::int64_t neighbours : {4, 8}) {
    for (const std::string boundary : {"absorbing", "reflecting", "periodic"}) {
      const Record record =
          Classical("host-parasitoid-lattice", {{"lattice.boundary", boundary},
                                                {"lattice.neighbours", neighbours},
                                                {"initial.P", 0.0},
                                                {"generations", std::int64_t{1}}})
              .run();
      // The seeded cell lies on an edge, and its 2 offspring all leave.
      const double lost = boundary != "absorbing" ? 0 : neighbours == 4 ? 0.25 : 0.375;
      EXPECT_NEAR(900 * record.series[0][1], 2 * (1 - lost), 1e-12);
    }
  }
}

TEST(Lattice, IsNicholsonBaileyWhenAllCellsAreAlike) {
  const Record lattice =
      Classical("host-parasitoid-lattice", {{"initial.cells", std::string("all")},
                                            {"lattice.boundary", std::string("periodic")},
                                            {"generations", std::int64_t{10}}})
          .run();
  double H = 1;
  double P = 1;
  for (std::size_t t = 0; t <= 10; ++t) {
    EXPECT_NEAR(lattice.series[0][t] / H, 1, 1e-11);
    const double escaped = H * std::exp(-P);
    P = H - escaped;
    H = 2 * escaped;
  }
}

}  // namespace
}  // namespace bracon
