#include "ensemble/machine/layout.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "ensemble/scheduler/core_contention.hpp"

namespace bracon::ensemble {
namespace {

/// On a node with 8 cores and 100 GB.
RankResources resources_on(int first_core, int cores, const char* host = "a") {
  RankResources available{
      .host = host, .cores = std::vector<int>(cores), .job_cores = 8, .memory = 100e9};
  std::iota(available.cores.begin(), available.cores.end(), first_core);
  return available;
}

Layout under_mpirun(const std::vector<RankResources>& resources,
                    std::optional<int> threads = std::nullopt) {
  return lay_out(resources, threads, 0, Launcher::Kind::mpirun);
}

std::vector<int> threads_of(const Layout& layout) {
  std::vector<int> threads;
  threads.reserve(layout.ranks.size());
  for (const ThreadAllocation& rank : layout.ranks) threads.push_back(rank.threads);
  return threads;
}

TEST(Layout, RanksOfANodeShareItsCores) {
  const Layout layout = under_mpirun(
      {resources_on(0, 8), resources_on(0, 8, "b"), resources_on(0, 8), resources_on(0, 8)});
  EXPECT_EQ(threads_of(layout), (std::vector{3, 8, 3, 2}));
  EXPECT_EQ(layout.advice, "");
  EXPECT_EQ(threads_of(under_mpirun({resources_on(0, 4), resources_on(4, 4), resources_on(0, 4)})),
            (std::vector{2, 4, 2}));
}

TEST(Layout, NamesTheCureForIdleCores) {
  const Layout layout = under_mpirun({resources_on(0, 1), resources_on(1, 1)});
  EXPECT_EQ(threads_of(layout), (std::vector{1, 1}));
  EXPECT_EQ(layout.advice, "on a, binding leaves 6 of 8 cores idle; give mpirun --bind-to none");

  RankResources available = resources_on(0, 8);
  available.omp_threads = 2;
  EXPECT_EQ(under_mpirun({available}).advice,
            "on a, OMP_NUM_THREADS leaves 6 of 8 cores idle; use --threads 8");
  EXPECT_EQ(under_mpirun({available}, 1).advice, "");
  EXPECT_EQ(lay_out({resources_on(0, 2)}, {}, 0, Launcher::Kind::none).advice, "");
}

TEST(Layout, NamesTheCureForTooManyThreads) {
  EXPECT_EQ(under_mpirun({resources_on(0, 1)}, 4).advice,
            "on a, 4 threads share 1 core; give mpirun --bind-to none");
  EXPECT_EQ(under_mpirun({resources_on(0, 8), resources_on(0, 8)}, 8).advice,
            "on a, 16 threads share 8 cores; use --threads 4");
  EXPECT_EQ(under_mpirun(std::vector(9, resources_on(0, 8))).advice,
            "on a, 9 threads share 8 cores; start fewer ranks");
  EXPECT_EQ(under_mpirun(std::vector(2, resources_on(0, 1))).advice,
            "on a, 2 threads share 1 core; start fewer ranks");
}

TEST(Layout, KeepsToWhatSlurmOrAContainerGrants) {
  RankResources available = resources_on(0, 8);
  available.slurm_threads = 3;
  EXPECT_EQ(threads_of(under_mpirun({available, available})), (std::vector{3, 3}));
  available.quota = available.job_cores = 4;
  EXPECT_EQ(threads_of(under_mpirun({available, available})), (std::vector{2, 2}));
}

TEST(CoreContention, KeepsATeamOnFreeCoresAndSeldomTriesOneOnBusyCores) {
  const auto steps_with_team = [](double share_on_core) {
    CoreContention contention;
    int steps = 0;
    for (int step = 0; step < 110; ++step) {
      steps += contention.allows_team() ? 1 : 0;
      contention.note_step(0.25, 0.25 * share_on_core);
    }
    return steps;
  };
  EXPECT_EQ(steps_with_team(0.9), 110);
  EXPECT_EQ(steps_with_team(0.3), 10);
}

TEST(Layout, RunsFewerReplicatesAtOnceIfMemoryIsShort) {
  const auto slots = [](double bytes) {
    return lay_out({resources_on(0, 8)}, {}, bytes, Launcher::Kind::none).ranks[0].slots;
  };
  EXPECT_EQ(slots(1e6), 8);
  EXPECT_EQ(slots(30e9), 2);
  EXPECT_EQ(slots(500e9), 1);
}

TEST(Layout, SaysWhatTooLittleMemoryCosts) {
  const auto advice = [](double bytes) {
    const std::vector ranks{resources_on(0, 4), resources_on(4, 4)};
    return lay_out(ranks, {}, bytes, Launcher::Kind::srun).memory_advice;
  };
  EXPECT_EQ(advice(9e9), "");
  EXPECT_EQ(advice(15e9),
            "on a, a rank has 47684M of memory, so its 4 threads run 2 replicates at a time");
  EXPECT_NE(advice(45e9).find("give it more, or start fewer ranks"), std::string::npos);
}

}  // namespace
}  // namespace bracon::ensemble
