#include "ensemble/scheduler/thread_pool.hpp"

#include <algorithm>
#include <ctime>
#include <optional>
#include <utility>

#include "bracon/core/parallel.hpp"
#include "bracon/model/replicate.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/scheduler/core_contention.hpp"
#include "ensemble/storage.hpp"

namespace bracon::ensemble {
namespace {

/// Threads inside a replicate pay from twice this many individuals.
constexpr double individuals_per_thread = 25'000;
/// A replicate that has run for less is quicker to repeat than to save.
constexpr double least_checkpoint_seconds = 0.05;

double seconds_of_this_thread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

void advance_with_team(Replicate& replicate, int threads, CoreContention& contention) {
  const Stopwatch watch;
  const double before = seconds_of_this_thread();
  const ThreadTeam team(contention.allows_team() ? threads : 1);
  replicate.advance();
  contention.note_step(watch.seconds(), seconds_of_this_thread() - before);
}

}  // namespace

/// What a thread keeps from one replicate to the next.
struct ThreadPool::ScenarioCache {
  std::optional<std::uint64_t> scenario;
  Parameters parameters;
  std::uint64_t times = 0;
  int useful_threads = 1;
  CoreContention contention;

  void prepare(const Experiment& experiment, std::uint64_t next, int threads) {
    if (scenario == next) return;
    const Description& description = experiment.model().description;
    scenario = next;
    parameters = experiment.scenario(next);
    times = Schedule(description.clock, parameters).size();
    useful_threads = threads;
    if (threads == 1 || !description.cost) return;
    const double useful = description.cost(parameters).individuals / individuals_per_thread;
    useful_threads = static_cast<int>(std::clamp<double>(useful, 1, threads));
  }
};

ThreadPool::ThreadPool(Experiment experiment, ThreadAllocation allocation, OnRecord on_record,
                       CheckpointStore* checkpoints, double interval)
    : experiment_(std::move(experiment)),
      allocation_(allocation),
      on_record_(std::move(on_record)),
      checkpoints_(checkpoints),
      interval_(interval) {}

ThreadPool::~ThreadPool() {
  halt();
  for (Thread& thread : threads_) {
    if (thread.handle.joinable()) thread.handle.join();
  }
}

void ThreadPool::add(const TaskSet& tasks) {
  const std::lock_guard lock(mutex_);
  if (halted_) return;
  queue_.add(tasks);
  while (threads_.size() < std::min<std::uint64_t>(allocation_.slots, running_ + queue_.size())) {
    Thread& thread = threads_.emplace_back();
    thread.handle = std::thread([this, &thread] { work(thread); });
  }
  share_threads();
  has_work_.notify_all();
}

TaskSet ThreadPool::take_back(std::uint64_t count) {
  const std::lock_guard lock(mutex_);
  TaskSet kept = queue_.take_first(queue_.size() - std::min(count, queue_.size()));
  TaskSet taken = std::exchange(queue_, std::move(kept));
  share_threads();
  return taken;
}

void ThreadPool::halt() {
  const std::lock_guard lock(mutex_);
  halted_ = true;
  queue_ = {};
  has_work_.notify_all();
}

void ThreadPool::wait(double seconds, std::uint64_t low_water) {
  std::unique_lock lock(mutex_);
  low_water_ = low_water;
  changed_.wait_for(lock, Seconds(seconds), [&] { return woken_; });
  woken_ = false;
}

void ThreadPool::wait_until_idle() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return running_ == 0 && queue_.empty(); });
  if (error_) std::rethrow_exception(error_);
}

Load ThreadPool::load() {
  const std::lock_guard lock(mutex_);
  return {queue_.size(), running_, finished_};
}

double ThreadPool::under_way() {
  const std::lock_guard lock(mutex_);
  double sum = 0;
  for (const Thread& thread : threads_) sum += thread.under_way;
  return sum;
}

std::vector<FailedReplicate> ThreadPool::take_failures() {
  const std::lock_guard lock(mutex_);
  return std::exchange(failures_, {});
}

std::exception_ptr ThreadPool::error() {
  const std::lock_guard lock(mutex_);
  return error_;
}

void ThreadPool::wake_waiter() {
  woken_ = true;
  changed_.notify_one();
}

void ThreadPool::share_threads() {
  const auto sharers =
      static_cast<int>(std::clamp<std::uint64_t>(running_ + queue_.size(), 1, allocation_.slots));
  // Pinned teams would all sit on the same cores.
  const int threads = sharers > 1 && openmp_pins_threads() ? sharers : allocation_.threads;
  int spare = threads % sharers;
  for (Thread& thread : threads_)
    thread.team = threads / sharers + (thread.busy && spare-- > 0 ? 1 : 0);
}

void ThreadPool::work(Thread& thread) {
  unpin_this_thread();
  ScenarioCache cache;
  std::unique_lock lock(mutex_);
  for (;;) {
    has_work_.wait(lock, [&] { return halted_ || !queue_.empty(); });
    if (halted_) return;
    const std::uint64_t task = queue_.take_first();
    ++running_;
    thread.busy = true;
    if (queue_.size() == low_water_) wake_waiter();
    if (queue_.empty()) share_threads();
    lock.unlock();

    bool finished = false;
    std::exception_ptr error;
    try {
      finished = compute(thread, cache, task);
    } catch (...) {
      error = std::current_exception();
    }

    lock.lock();
    --running_;
    thread.busy = false;
    thread.under_way.store(0, std::memory_order_relaxed);
    if (finished) ++finished_;
    if (error && !error_) {
      error_ = error;
      halted_ = true;
      queue_ = {};
    }
    if (queue_.empty()) {
      share_threads();
      wake_waiter();
    }
  }
}

bool ThreadPool::compute(Thread& thread, ScenarioCache& cache, std::uint64_t task) {
  const std::uint64_t scenario = task / experiment_.replicates();
  const std::uint64_t index = task % experiment_.replicates();
  cache.prepare(experiment_, scenario, allocation_.threads);
  std::optional<Replicate> replicate(std::in_place, experiment_.model(), cache.parameters, scenario,
                                     index);
  ReplicatePosition position{.all_times = cache.times};
  if (checkpoints_ != nullptr &&
      checkpoints_->restore(task, *replicate, position) == CheckpointStore::Restored::damaged) {
    replicate.emplace(experiment_.model(), cache.parameters, scenario, index);
  }

  const double resumed_at = position.share();
  double pause = interval_;
  for (Stopwatch unsaved; !replicate->finished();) {
    const bool halted = halted_;
    if (checkpoints_ != nullptr &&
        unsaved.seconds() >= (halted ? least_checkpoint_seconds : pause)) {
      const Stopwatch saving;
      checkpoints_->save(task, *replicate, position);
      pause = std::max(interval_, 10 * saving.seconds());  // a tenth of the time at most
      unsaved = {};
      if (halted_) return false;
    }
    if (halted) return false;

    const int threads = std::min(thread.team.load(std::memory_order_relaxed), cache.useful_threads);
    if (threads > widest_team_) widest_team_ = threads;
    if (threads > 1) {
      advance_with_team(*replicate, threads, cache.contention);
    } else {
      replicate->advance();
    }
    const std::uint64_t times = replicate->record().times;
    position = {times, cache.times, times == position.times ? position.steps_since + 1 : 0};
    thread.under_way.store((position.share() - resumed_at) / (1 - resumed_at),
                           std::memory_order_relaxed);
  }
  if (widest_team_ > 1) unpin_this_thread();

  Record record = replicate->take_record();
  if (record.outcome == Outcome::failed) {
    const std::lock_guard lock(mutex_);
    if (++failure_count_ <= FailureLog::most_named)
      failures_.push_back(FailedReplicate::of(record));
  }
  on_record_(task, record);
  return true;
}

}  // namespace bracon::ensemble
