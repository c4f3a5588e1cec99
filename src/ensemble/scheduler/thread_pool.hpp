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

#include "bracon/model/record.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/scheduler/load.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

class CheckpointStore;

/// The computing threads of one rank. Each takes replicates from a queue, and threads that have
/// none to take work inside those that are running.
class ThreadPool {
 public:
  /// Called with each finished record, on the thread that computed it.
  using OnRecord = std::function<void(std::uint64_t task, Record& record)>;

  /// With `checkpoints`, a replicate is saved every `interval` seconds and when halted.
  ThreadPool(Experiment experiment, ThreadAllocation allocation, OnRecord on_record,
             CheckpointStore* checkpoints = nullptr, double interval = 0);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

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
  /// The first few failures, each once.
  std::vector<FailedReplicate> take_failures();
  /// What halted the pool, such as a full disk; null if nothing has.
  std::exception_ptr error();
  int widest_team() const { return widest_team_; }

 private:
  struct alignas(64) Thread {
    std::thread handle;
    bool busy = false;
    std::atomic<int> team = 1;
    std::atomic<double> under_way = 0;
  };
  struct ScenarioCache;

  void work(Thread& thread);
  /// Returns false if it was halted first.
  bool compute(Thread& thread, ScenarioCache& cache, std::uint64_t task);
  void share_threads();
  void wake_waiter();

  const Experiment experiment_;
  const ThreadAllocation allocation_;
  const OnRecord on_record_;
  CheckpointStore* const checkpoints_;
  const double interval_;
  std::atomic<bool> halted_ = false;
  std::atomic<int> widest_team_ = 1;

  std::mutex mutex_;  ///< guards the rest
  std::condition_variable has_work_;
  std::condition_variable changed_;
  std::deque<Thread> threads_;
  TaskSet queue_;
  std::uint64_t running_ = 0;
  std::uint64_t finished_ = 0;
  std::uint64_t low_water_ = 0;
  std::uint64_t failure_count_ = 0;
  std::vector<FailedReplicate> failures_;
  std::exception_ptr error_;
  bool woken_ = false;
};

}  // namespace bracon::ensemble
