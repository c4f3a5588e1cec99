// The real Dispatcher and Requesters on a simulated clock, where 10,000 ranks fit in one process.
#include "ensemble/scheduler/dispatch.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdio>
#include <functional>
#include <map>
#include <random>

namespace bracon::ensemble {
namespace {

class SimulatedRound {
 public:
  static constexpr double service_seconds = 20e-6;  ///< of rank 0, for each request

  double latency = 1e-3;
  double look_seconds = 0.02;  ///< how often a rank with a queue looks at it
  double stop_at = 0;          ///< when the last rank is signalled; 0 for never

  std::vector<int> computed;  ///< how often, for each task
  std::vector<int> computed_by_rank;
  std::uint64_t requests = 0;
  int ended_ranks = 0;
  double work = 0;
  double now = 0;

  SimulatedRound(int ranks, std::uint64_t slots, std::vector<double> costs)
      : computed(costs.size()),
        computed_by_rank(ranks),
        slots_(slots),
        costs_(std::move(costs)),
        ranks_(ranks, Rank{Requester(slots, ranks)}),
        dispatcher_(TaskSet({0, costs_.size()}), std::vector<std::uint64_t>(ranks, slots)) {}

  void run() {
    send_instructions();
    for (int rank = 0; rank < static_cast<int>(ranks_.size()); ++rank) look(rank);
    if (stop_at > 0)
      at(stop_at,
         [this] { handle(static_cast<int>(ranks_.size()) - 1, {Instruction::Kind::stop}); });
    while (!events_.empty()) {
      const auto event = events_.extract(events_.begin());
      now = event.key();
      event.mapped()();
    }
  }

  double busy_share() const { return work / (end_ * static_cast<double>(ranks_.size() * slots_)); }

 private:
  struct Rank {
    Requester requester;
    TaskSet queue;
    Load load;
    bool will_look = false;
    bool stopping = false;
    bool ended = false;
  };

  void at(double time, std::function<void()> event) { events_.emplace(time, std::move(event)); }

  void send_instructions() {
    for (auto& sent : dispatcher_.take_instructions()) {
      at(std::max(now, scheduler_free_) + latency,
         [this, sent] { handle(sent.first, sent.second); });
    }
  }

  void handle(int index, const Instruction& instruction) {
    Rank& rank = ranks_[index];
    if (instruction.kind == Instruction::Kind::assign) {
      rank.requester.note_assignment();
      rank.queue.add(instruction.tasks);
    }
    if (instruction.kind == Instruction::Kind::stop) rank.stopping = true;
    if (instruction.kind == Instruction::Kind::end) {
      EXPECT_EQ(rank.load.running + rank.queue.size(), 0U);
      rank.ended = true;
      ++ended_ranks;
      end_ = now;
    }
    look(index);
  }

  void start(int index) {
    Rank& rank = ranks_[index];
    const std::uint64_t task = rank.queue.take_first();
    ++rank.load.running;
    ++computed[task];
    ++computed_by_rank[index];
    work += costs_[task];
    at(now + costs_[task], [this, index] {
      --ranks_[index].load.running;
      ++ranks_[index].load.finished;
      look(index);
    });
  }

  void look(int index) {
    Rank& rank = ranks_[index];
    if (rank.ended) return;
    if (rank.stopping) rank.queue = {};
    while (rank.load.running < slots_ && !rank.queue.empty()) start(index);
    rank.load.queued = rank.queue.size();
    rank.load.queued -= rank.requester.surplus(now, rank.load);
    TaskSet kept = rank.queue.take_first(rank.load.queued);
    TaskSet returned = std::exchange(rank.queue, std::move(kept));
    if (const auto request =
            rank.requester.request(rank.load, std::move(returned), rank.stopping)) {
      ++requests;
      at(now + latency, [this, index, sent = *request] {
        scheduler_free_ = std::max(now, scheduler_free_) + service_seconds;
        dispatcher_.receive(index, sent);
        send_instructions();
      });
    }
    if (rank.queue.empty() || std::exchange(rank.will_look, true)) return;
    at(now + look_seconds, [this, index] {
      ranks_[index].will_look = false;
      look(index);
    });
  }

  std::uint64_t slots_;
  std::vector<double> costs_;
  std::vector<Rank> ranks_;
  Dispatcher dispatcher_;
  std::multimap<double, std::function<void()>> events_;
  double scheduler_free_ = 0;
  double end_ = 0;
};

bool each_once(const SimulatedRound& round) {
  return std::all_of(round.computed.begin(), round.computed.end(), [](int n) { return n == 1; });
}

TEST(Dispatch, ComputesEveryTaskOnceAndEndsEveryRank) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const int ranks = 1 + static_cast<int>(random() % 6);
    std::vector<double> costs(1 + random() % 150);
    for (double& cost : costs)
      cost = random() % 8 == 0 ? 0.5 : 1e-4 * static_cast<double>(random() % 50);
    SimulatedRound round(ranks, 1 + random() % 3, costs);
    round.latency = trial % 2 == 0 ? 1e-3 : 0.07;
    const bool stopped = trial % 3 == 0;
    if (stopped) round.stop_at = 1e-3 * static_cast<double>(1 + random() % 500);
    round.run();
    ASSERT_EQ(round.ended_ranks, ranks) << trial;
    ASSERT_LE(*std::max_element(round.computed.begin(), round.computed.end()), 1) << trial;
    ASSERT_TRUE(stopped || each_once(round)) << trial;
  }
}

TEST(Dispatch, SpreadsFewLongTasksOverTheRanks) {
  SimulatedRound round(3, 4, {60, 60, 60});
  round.run();
  EXPECT_EQ(round.computed_by_rank, (std::vector{1, 1, 1}));
}

// Handing out one task at a time leaves a rank idle for one costly task at most: 0.5 s of 10.
TEST(Dispatch, BalancesTwoRanksWhereverTheCostlyTasksAre) {
  for (const int first_costly : {0, 700, 1000, 1900, 2000}) {
    std::vector<double> costs(2000, 0.005);
    costs.insert(costs.begin() + first_costly, 20, 0.5);
    SimulatedRound round(2, 1, costs);
    round.run();
    EXPECT_TRUE(each_once(round));
    EXPECT_GT(round.busy_share(), 0.95) << first_costly;
  }
}

/// Tasks take 0.5 to 1.5 s, so the last leave the average rank idle for about a second.
void expect_busy_ranks(int ranks, int tasks_each) {
  std::mt19937 random(3);
  std::vector<double> costs(static_cast<std::size_t>(ranks) * tasks_each);
  for (double& cost : costs) cost = 0.5 + 1e-3 * static_cast<double>(random() % 1001);
  SimulatedRound round(ranks, 1, costs);
  round.look_seconds = 1;
  round.run();
  EXPECT_TRUE(each_once(round));
  EXPECT_GT(round.busy_share(), 1 - 3.0 / tasks_each);
  const double rate = static_cast<double>(round.requests) / round.now;
  EXPECT_LT(rate * SimulatedRound::service_seconds, 0.25) << "rank 0 is busy";
  std::printf("%d ranks: %.1f%% busy, %.0f requests a second\n", ranks, 100 * round.busy_share(),
              rate);
}

TEST(Dispatch, KeepsAThousandRanksBusy) { expect_busy_ranks(1000, 20); }
TEST(LongDispatch, KeepsTenThousandRanksBusy) { expect_busy_ranks(10'000, 300); }

}  // namespace
}  // namespace bracon::ensemble
