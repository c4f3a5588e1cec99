// What must hold for every method, kernel, movement and boundary.
#include <gtest/gtest.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "bracon/core/parallel.hpp"
#include "bracon/core/simd.hpp"
#include "unit/spatial_sir/epidemic.hpp"

namespace bracon::sir::test {
namespace {

struct Variant {
  std::string method, kernel, movement, boundary;
  double waning;
};

std::ostream& operator<<(std::ostream& out, const Variant& v) {
  return out << v.method << ' ' << v.kernel << ' ' << v.movement << ' ' << v.boundary;
}

class EveryVariant : public testing::TestWithParam<Variant> {
 protected:
  /// A density of 1, with a twentieth infectious and a tenth immune.
  static Parameters population(std::int64_t size, double duration) {
    const Variant& v = GetParam();
    return defaults_with({{"method", v.method},
                          {"duration", duration},
                          {"arena.side", std::sqrt(size)},
                          {"arena.boundary", v.boundary},
                          {"population.size", size},
                          {"population.infectious", size / 20},
                          {"population.immune", 0.1},
                          {"population.start", "centre"},
                          {"infection.beta", 4.0},
                          {"infection.kernel", v.kernel},
                          {"infection.radius", v.kernel == "top-hat" ? 1.5 : 0.4},
                          {"infection.waning", v.waning},
                          {"movement.kind", v.movement},
                          {"movement.turn_rate", 5.0}});
  }
};

INSTANTIATE_TEST_SUITE_P(
    SpatialSir, EveryVariant,
    testing::Values(Variant{"stepped", "top-hat", "brownian", "periodic", 0},
                    Variant{"stepped", "gaussian", "run-and-tumble", "reflecting", 0.5},
                    Variant{"stepped", "exponential", "none", "periodic", 0},
                    Variant{"stepped", "global", "run-and-tumble", "periodic", 0},
                    Variant{"exact", "top-hat", "none", "reflecting", 0.5},
                    Variant{"exact", "top-hat", "run-and-tumble", "periodic", 0},
                    Variant{"exact", "gaussian", "run-and-tumble", "reflecting", 0.5},
                    Variant{"exact", "global", "brownian", "reflecting", 0.5}));

TEST_P(EveryVariant, KeepsItsAccounts) {
  const Record record = run(population(400, 40));
  const auto& infectious = series(record, "infectious");
  EXPECT_EQ(infectious[0], 20);
  EXPECT_EQ(series(record, "removed")[0], 40);
  for (std::size_t t = 0; t <= 40; ++t) {
    EXPECT_EQ(series(record, "susceptible")[t] + infectious[t] + series(record, "removed")[t], 400);
  }
  const auto& incidence = series(record, "incidence");
  const double size = total(record, "final_size");
  EXPECT_GT(size, 20);
  EXPECT_EQ(20 + std::accumulate(incidence.begin(), incidence.end(), 0.0), size);
  EXPECT_GE(total(record, "peak"), *std::max_element(infectious.begin(), infectious.end()));
  EXPECT_TRUE(std::is_sorted(series(record, "front").begin(), series(record, "front").end()));

  const std::vector<double> secondary = classes(record, "secondary_case_counts");
  EXPECT_EQ(std::accumulate(secondary.begin(), secondary.end(), 0.0), size - infectious.back());
  if (GetParam().waning > 0) return;

  ASSERT_EQ(record.outcome, Outcome::settled);
  double credited = 0;
  for (std::size_t x = 0; x < secondary.size(); ++x) credited += secondary[x] * x;
  EXPECT_EQ(credited, size - 20);
  const auto end = static_cast<std::size_t>(std::ceil(total(record, "outbreak_duration")));
  EXPECT_GT(infectious[end - 1], 0);
  EXPECT_EQ(infectious[end], 0);
}

TEST_P(EveryVariant, IsTheSameOnAnyThreadsAndSimdTarget) {
  // Large enough to be sorted, and to be cut into several blocks in every phase.
  const Parameters parameters = with(
      population(40'000, 0.2),
      {{"population.start", "random"}, {"record.interval", 0.1}, {"record.snapshot_every", 0.2}});
  const Record expected = run(parameters);
  const std::string usual = simd_target();
  int threads = 2;
  for (const std::string& target : simd_targets()) {
    use_simd_target(target);
    const ThreadTeam team(threads++);
    EXPECT_TRUE(run(parameters) == expected) << target;
  }
  use_simd_target(usual);
}

TEST_P(EveryVariant, ResumesFromEveryCheckpoint) {
  // The one long interval takes several calls of every method.
  for (const Parameters& parameters :
       {with(population(400, 6), {{"record.snapshot_every", 2.0}}),
        with(population(GetParam().kernel == "top-hat" ? 30'000 : 6'000, 12),
             {{"record.interval", 12.0}, {"step", 0.05}})}) {
    std::vector<std::byte> bytes;
    for (bool finished = false; !finished;) {
      Replicate replicate(model(), parameters, 0, 0);
      if (!bytes.empty()) {
        Archive archive = Archive::restoring(bytes);
        replicate.state(archive);
      }
      replicate.advance();
      bytes.clear();
      Archive archive = Archive::saving(bytes);
      replicate.state(archive);
      finished = replicate.finished();
      if (finished) {
        EXPECT_TRUE(replicate.record() == run(parameters));
      }
    }
  }
}

TEST_P(EveryVariant, SnapshotsShowEveryoneAndChangeNothing) {
  const Parameters plain = population(400, 20);
  Record record = run(with(plain, {{"record.snapshot_every", 1.0}}));
  for (std::size_t t = 0; t <= 20; ++t) {
    for (const char* name : {"susceptible", "infectious", "removed"}) {
      const std::vector<double>& x = layer(record, name, t).columns[0].values;
      EXPECT_EQ(x.size(), series(record, name)[t]);
      EXPECT_TRUE(std::all_of(x.begin(), x.end(), [](double v) { return v >= 0 && v <= 20; }));
    }
  }
  const std::vector<double>& before = layer(record, "removed", 0).columns[0].values;
  const std::vector<double>& after = layer(record, "removed", 1).columns[0].values;
  const bool someone_stayed =
      std::find_first_of(before.begin(), before.end(), after.begin(), after.end()) != before.end();
  EXPECT_EQ(someone_stayed, GetParam().movement == "none");

  record.snapshots.clear();
  EXPECT_TRUE(record == run(plain));
}

TEST_P(EveryVariant, DoesNotDependOnTheRecordInterval) {
  const Record coarse = run(with(population(400, 6), {{"record.interval", 2.0}}));
  const Record fine = run(with(population(400, 6), {{"record.interval", 0.5}}));
  for (std::size_t t = 0; t <= 3; ++t) {
    EXPECT_EQ(series(coarse, "infectious")[t], series(fine, "infectious")[4 * t]);
    EXPECT_EQ(series(coarse, "front")[t], series(fine, "front")[4 * t]);
  }
  EXPECT_EQ(total(coarse, "peak"), total(fine, "peak"));
}

TEST_P(EveryVariant, SettlesOnlyWhenAllImmunityHasWaned) {
  const Record record =
      run(with(population(100, 200), {{"infection.beta", 0.0}, {"infection.waning", 0.2}}));
  EXPECT_EQ(record.outcome, Outcome::settled);
  EXPECT_EQ(series(record, "susceptible").back(), 100);
  const auto end = static_cast<std::size_t>(std::ceil(total(record, "outbreak_duration")));
  EXPECT_GT(series(record, "removed")[end], 0);
}

}  // namespace
}  // namespace bracon::sir::test
