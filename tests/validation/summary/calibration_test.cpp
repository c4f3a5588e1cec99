// Does p_random reject 5% of random-search studies, and do intervals cover 95% of the time?
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "validation/summary/studies.hpp"

namespace bracon::validation {
namespace {

struct Effort {
  std::size_t studies;
  std::vector<std::size_t> replicates;

  std::size_t pool() const { return 8 * studies; }
  // Four standard errors of a share near 5%: 1.95 points in 2,000 studies.
  double chance() const { return 4 * std::sqrt(0.05 * 0.95 / static_cast<double>(studies)); }
};

const Effort quick{400, {8}};
const Effort full{2000, {8, 100}};

template <class Test>
double share_of(const std::vector<StudyResult>& studies, const Test& test) {
  return static_cast<double>(std::count_if(studies.begin(), studies.end(), test)) /
         static_cast<double>(studies.size());
}

struct Coverage {
  double cv2, k;
};

// Among the studies that gave an interval.
Coverage coverage(const std::vector<StudyResult>& studies, const StudyResult& truth) {
  return {share_of(studies,
                   [&](auto& s) { return s.cv2_low <= truth.cv2 && truth.cv2 <= s.cv2_high; }) /
              share_of(studies, [](auto& s) { return !std::isnan(s.cv2_low); }),
          share_of(studies, [&](auto& s) { return s.k_low <= truth.k && truth.k <= s.k_high; }) /
              share_of(studies, [](auto& s) { return !std::isnan(s.k_low); })};
}

void expect_calibrated_test(const Setting& setting, const Effort& effort) {
  const Pool pool(setting, effort.pool());
  fmt::print("{}: {}\n", setting.name, pool.character());
  for (const std::size_t replicates : effort.replicates) {
    const auto studies = pool.studies(effort.studies, replicates);
    const double rejected = share_of(studies, [](auto& s) { return s.p_random < 0.05; });
    fmt::print("  {:3} replicates: p_random < 0.05 in {:.2f}%\n", replicates, 100 * rejected);
    EXPECT_EQ(share_of(studies, [](auto& s) { return std::isnan(s.p_random); }), 0);
    EXPECT_NEAR(rejected, 0.05, effort.chance()) << setting.name << ", " << replicates;
  }
  // A bias too small to show above would show in a study as large as the pool.
  const double p = pool.long_run().p_random;
  fmt::print("  all {} as one study: p_random = {:.3f}\n", effort.pool(), p);
  EXPECT_GT(p, 1e-4) << setting.name;
  std::fflush(stdout);
}

void expect_covering_intervals(const Setting& setting, const Effort& effort) {
  const Pool pool(setting, effort.pool());
  const StudyResult truth = pool.long_run();
  fmt::print("{}: {}; CV^2 {:.3f}, k {:.3f}\n", setting.name, pool.character(), truth.cv2, truth.k);
  for (const std::size_t replicates : effort.replicates) {
    const auto studies = pool.studies(effort.studies, replicates);
    const auto [cv2, k] = coverage(studies, truth);
    const double power = share_of(studies, [](auto& s) { return s.p_random < 0.05; });
    fmt::print("  {:3} replicates: covers CV^2 {:.2f}%, k {:.2f}%; p_random < 0.05 in {:.2f}%\n",
               replicates, 100 * cv2, 100 * k, 100 * power);
    const double allowed = std::max(0.03, effort.chance());
    EXPECT_NEAR(cv2, 0.95, allowed) << setting.name << ", " << replicates;
    EXPECT_NEAR(k, 0.95, allowed) << setting.name << ", " << replicates;
    EXPECT_GT(power, 0.9) << setting.name << ", " << replicates;
  }
  std::fflush(stdout);
}

// Replicates that differ by orders of magnitude. Where rare ones decide the long run's value, no
// interval from a few can reach 95%, so `least_coverage` is the floor that the manual promises.
void expect_power(const Setting& setting, std::size_t pool_size, std::size_t count,
                  double least_coverage) {
  const Pool pool(setting, pool_size);
  const StudyResult truth = pool.long_run();
  fmt::print("{}: {}; CV^2 {:.3f}, k {:.3f}\n", setting.name, pool.character(), truth.cv2, truth.k);
  for (const std::size_t replicates : {2, 8, 32}) {
    const auto studies = pool.studies(count, replicates);
    const double power = share_of(studies, [](auto& s) { return s.p_random < 0.05; });
    const double clear = share_of(studies, [](auto& s) { return s.cv2_low > 0.5; });
    const double missed =
        share_of(studies, [](auto& s) { return s.cv2_low > 0.5 && !(s.p_random < 0.05); });
    const Coverage covered = coverage(studies, truth);
    fmt::print(
        "  {:3} replicates: covers CV^2 {:.1f}%, k {:.1f}%; p_random < 0.05 in {:.1f}%; interval "
        "above 0.5 in {:.1f}%, and missed in {:.1f}%\n",
        replicates, 100 * covered.cv2, 100 * covered.k, 100 * power, 100 * clear, 100 * missed);
    EXPECT_LE(missed, 0.01 * clear) << setting.name << ", " << replicates;
    if (replicates < 8) continue;
    const double chance =
        4 * std::sqrt(least_coverage * (1 - least_coverage) / static_cast<double>(count));
    EXPECT_GT(power, 0.9) << setting.name << ", " << replicates;
    EXPECT_GT(std::min(covered.cv2, covered.k), least_coverage - chance)
        << setting.name << ", " << replicates;
  }
  std::fflush(stdout);
}

Setting clumped_hosts() {
  Setting setting = sparse_random_search(false, false);
  setting.name = "clumped hosts, periodic";
  setting.parameters.set("host.dispersal", std::string("gaussian")).set("host.distance", 0.03);
  return setting;
}

// One generation, since no host would escape a disc like this.
Setting wide_disc(bool walled) {
  Setting setting = sparse_random_search(false, walled);
  setting.name = walled ? "radius 0.6 of the side, walled" : "radius 0.6 of the side, periodic";
  setting.parameters.set("parasitoid.area", 18.1)
      .set("host.initial", std::int64_t{70})
      .set("parasitoid.initial", std::int64_t{5})
      .set("generations", std::int64_t{0});
  return setting;
}

TEST(Calibration, CyclingBetweenWalls) {
  expect_calibrated_test(sparse_random_search(true, true), quick);
}

TEST(Calibration, SeventyHostsPerDisc) {
  Setting setting = dense_random_search(false, false);
  setting.parameters.set("generations", std::int64_t{3});
  expect_calibrated_test(setting, quick);
}

TEST(Calibration, IntervalsUnderLocalDispersal) {
  expect_covering_intervals(local_dispersal("steady", 3, 0.025, 0.3, "periodic"), {250, {8}});
}

TEST(Calibration, PowerWhenReplicatesDiffer) {
  expect_power(booming(30), 400, 200, 0.7);
  expect_power(sparse_populations(), 800, 200, 0.92);
}

TEST(LongCalibration, PowerWhenReplicatesDiffer) {
  expect_power(booming(100), 2000, 2000, 0.92);
  expect_power(booming(30), 8000, 2000, 0.7);
  expect_power(crashing(), 8000, 2000, 0.6);
  expect_power(sparse_populations(), 16000, 2000, 0.92);
}

TEST(LongCalibration, CrashingAndSparseAtRandom) {
  expect_calibrated_test(at_random(crashing()), full);
  expect_calibrated_test(at_random(sparse_populations()), full);
}

TEST(LongCalibration, OneHostPerDisc) {
  for (const bool cycling : {false, true}) {
    for (const bool walled : {false, true}) {
      expect_calibrated_test(sparse_random_search(cycling, walled), full);
    }
  }
}

TEST(LongCalibration, SeventyHostsPerDisc) {
  for (const bool cycling : {false, true}) {
    for (const bool walled : {false, true}) {
      expect_calibrated_test(dense_random_search(cycling, walled), full);
    }
  }
}

TEST(LongCalibration, ClumpedHosts) { expect_calibrated_test(clumped_hosts(), full); }

TEST(LongCalibration, WideDisc) {
  for (const bool walled : {false, true}) expect_calibrated_test(wide_disc(walled), {2000, {100}});
}

TEST(LongCalibration, IntervalsUnderLocalDispersal) {
  expect_covering_intervals(local_dispersal("a = 0.025, periodic", 4, 0.025, 0.3, "periodic"),
                            full);
  expect_covering_intervals(local_dispersal("a = 0.025, absorbing", 4, 0.025, 0.3, "absorbing"),
                            full);
  expect_covering_intervals(local_dispersal("a = 0.07, reflecting", 4, 0.07, 0.3, "reflecting"),
                            full);
}

}  // namespace
}  // namespace bracon::validation
