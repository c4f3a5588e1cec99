#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "ensemble/checkpoints.hpp"
#include "ensemble/dispatch.hpp"
#include "ensemble/faults.hpp"
#include "ensemble/layout.hpp"

namespace bracon::ensemble {

/// The computing threads of one rank. Each takes replicates from a queue, and threads that have
/// none to take work inside those that are running.
class Crew {
 public:
  /// Called with each finished record, on the thread that computed it.
  using Keep = std::function<void(std::uint64_t task, Record& record)>;

  /// With `checkpoints`, a replicate is saved every `interval` seconds and when halted.
  Crew(Experiment experiment, Staffing staffing, Keep keep, Checkpoints* checkpoints = nullptr,
       double interval = 0);
  ~Crew();
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  void add(const TaskSet& tasks);
  /// Takes up to `count` tasks from the end of the queue.
  TaskSet take_back(std::uint64_t count);
  /// Drops the queue, and ends each running replicate after its current step.
  void halt();

  /// Sleeps until a thread runs out of work, the queue shrinks to `low_water` or the time is up.
  void wait(double seconds, std::uint64_t low_water = 0);
  /// Sleeps until nothing is queued or running, and throws what `error` has.
  void wait_until_idle();

  Load load();
  /// What the running replicates have done in this run, in replicates.
  double under_way();
  /// The first few faults, each once.
  std::vector<Fault> take_faults();
  /// What halted the crew, such as a full disk; null if nothing has.
  std::exception_ptr error();
  int widest_team() const { return widest_team_; }

 private:
  struct alignas(64) Hand {
    std::thread thread;
    bool busy = false;
    std::atomic<int> team = 1;
    std::atomic<double> under_way = 0;
  };
  struct Bench;

  void work(Hand& hand);
  /// Returns false if it was halted first.
  bool compute(Hand& hand, Bench& bench, std::uint64_t task);
  void share_threads();
  void call_for_attention();

  const Experiment experiment_;
  const Staffing staffing_;
  const Keep keep_;
  Checkpoints* const checkpoints_;
  const double interval_;
  std::atomic<bool> halted_ = false;
  std::atomic<int> widest_team_ = 1;

  std::mutex mutex_;  ///< guards the rest
  std::condition_variable has_work_;
  std::condition_variable has_news_;
  std::deque<Hand> hands_;
  TaskSet queue_;
  std::uint64_t running_ = 0;
  std::uint64_t finished_ = 0;
  std::uint64_t low_water_ = 0;
  std::uint64_t fault_count_ = 0;
  std::vector<Fault> faults_;
  std::exception_ptr error_;
  bool news_ = false;
};

}  // namespace bracon::ensemble
