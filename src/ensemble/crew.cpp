#include "ensemble/crew.hpp"

#include <algorithm>
#include <ctime>
#include <optional>
#include <utility>

#include "bracon/core/parallel.hpp"
#include "bracon/model/replicate.hpp"
#include "ensemble/crowding.hpp"
#include "ensemble/timing.hpp"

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

void advance_with_team(Replicate& replicate, int threads, Crowding& crowding) {
  const Stopwatch watch;
  const double before = seconds_of_this_thread();
  const ThreadTeam team(crowding.allows_team() ? threads : 1);
  replicate.advance();
  crowding.note_step(watch.seconds(), seconds_of_this_thread() - before);
}

}  // namespace

/// What a thread keeps from one replicate to the next.
struct Crew::Bench {
  std::optional<std::uint64_t> scenario;
  Parameters parameters;
  std::uint64_t times = 0;
  int useful_threads = 1;
  Crowding crowding;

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

Crew::Crew(Experiment experiment, Staffing staffing, Keep keep, Checkpoints* checkpoints,
           double interval)
    : experiment_(std::move(experiment)),
      staffing_(staffing),
      keep_(std::move(keep)),
      checkpoints_(checkpoints),
      interval_(interval) {}

Crew::~Crew() {
  halt();
  for (Hand& hand : hands_) {
    if (hand.thread.joinable()) hand.thread.join();
  }
}

void Crew::add(const TaskSet& tasks) {
  const std::lock_guard lock(mutex_);
  if (halted_) return;
  queue_.add(tasks);
  while (hands_.size() < std::min<std::uint64_t>(staffing_.slots, running_ + queue_.size())) {
    Hand& hand = hands_.emplace_back();
    hand.thread = std::thread([this, &hand] { work(hand); });
  }
  share_threads();
  has_work_.notify_all();
}

TaskSet Crew::take_back(std::uint64_t count) {
  const std::lock_guard lock(mutex_);
  TaskSet kept = queue_.take_first(queue_.size() - std::min(count, queue_.size()));
  TaskSet taken = std::exchange(queue_, std::move(kept));
  share_threads();
  return taken;
}

void Crew::halt() {
  const std::lock_guard lock(mutex_);
  halted_ = true;
  queue_ = {};
  has_work_.notify_all();
}

void Crew::wait(double seconds, std::uint64_t low_water) {
  std::unique_lock lock(mutex_);
  low_water_ = low_water;
  has_news_.wait_for(lock, Seconds(seconds), [&] { return news_; });
  news_ = false;
}

void Crew::wait_until_idle() {
  std::unique_lock lock(mutex_);
  has_news_.wait(lock, [&] { return running_ == 0 && queue_.empty(); });
  if (error_) std::rethrow_exception(error_);
}

Load Crew::load() {
  const std::lock_guard lock(mutex_);
  return {queue_.size(), running_, finished_};
}

double Crew::under_way() {
  const std::lock_guard lock(mutex_);
  double sum = 0;
  for (const Hand& hand : hands_) sum += hand.under_way;
  return sum;
}

std::vector<Fault> Crew::take_faults() {
  const std::lock_guard lock(mutex_);
  return std::exchange(faults_, {});
}

std::exception_ptr Crew::error() {
  const std::lock_guard lock(mutex_);
  return error_;
}

void Crew::call_for_attention() {
  news_ = true;
  has_news_.notify_one();
}

void Crew::share_threads() {
  const auto sharers =
      static_cast<int>(std::clamp<std::uint64_t>(running_ + queue_.size(), 1, staffing_.slots));
  // Pinned teams would all sit on the same cores.
  const int threads = sharers > 1 && openmp_pins_threads() ? sharers : staffing_.threads;
  int spare = threads % sharers;
  for (Hand& hand : hands_) hand.team = threads / sharers + (hand.busy && spare-- > 0 ? 1 : 0);
}

void Crew::work(Hand& hand) {
  unpin_this_thread();
  Bench bench;
  std::unique_lock lock(mutex_);
  for (;;) {
    has_work_.wait(lock, [&] { return halted_ || !queue_.empty(); });
    if (halted_) return;
    const std::uint64_t task = queue_.take_first();
    ++running_;
    hand.busy = true;
    if (queue_.size() == low_water_) call_for_attention();
    if (queue_.empty()) share_threads();
    lock.unlock();

    bool finished = false;
    std::exception_ptr error;
    try {
      finished = compute(hand, bench, task);
    } catch (...) {
      error = std::current_exception();
    }

    lock.lock();
    --running_;
    hand.busy = false;
    hand.under_way.store(0, std::memory_order_relaxed);
    if (finished) ++finished_;
    if (error && !error_) {
      error_ = error;
      halted_ = true;
      queue_ = {};
    }
    if (queue_.empty()) {
      share_threads();
      call_for_attention();
    }
  }
}

bool Crew::compute(Hand& hand, Bench& bench, std::uint64_t task) {
  const std::uint64_t scenario = task / experiment_.replicates();
  const std::uint64_t index = task % experiment_.replicates();
  bench.prepare(experiment_, scenario, staffing_.threads);
  std::optional<Replicate> replicate(std::in_place, experiment_.model(), bench.parameters, scenario,
                                     index);
  Milestone milestone{.all_times = bench.times};
  if (checkpoints_ != nullptr &&
      checkpoints_->restore(task, *replicate, milestone) == Checkpoints::Restored::damaged) {
    replicate.emplace(experiment_.model(), bench.parameters, scenario, index);
  }

  const double resumed_at = milestone.share();
  double pause = interval_;
  for (Stopwatch unsaved; !replicate->finished();) {
    const bool halted = halted_;
    if (checkpoints_ != nullptr &&
        unsaved.seconds() >= (halted ? least_checkpoint_seconds : pause)) {
      const Stopwatch saving;
      checkpoints_->save(task, *replicate, milestone);
      pause = std::max(interval_, 10 * saving.seconds());  // a tenth of the time at most
      unsaved = {};
      if (halted_) return false;
    }
    if (halted) return false;

    const int threads = std::min(hand.team.load(std::memory_order_relaxed), bench.useful_threads);
    if (threads > widest_team_) widest_team_ = threads;
    if (threads > 1) {
      advance_with_team(*replicate, threads, bench.crowding);
    } else {
      replicate->advance();
    }
    const std::uint64_t times = replicate->record().times;
    milestone = {times, bench.times, times == milestone.times ? milestone.steps_since + 1 : 0};
    hand.under_way.store((milestone.share() - resumed_at) / (1 - resumed_at),
                         std::memory_order_relaxed);
  }
  if (widest_team_ > 1) unpin_this_thread();

  Record record = replicate->take_record();
  if (record.outcome == Outcome::failed) {
    const std::lock_guard lock(mutex_);
    if (++fault_count_ <= FaultLog::most_named) faults_.push_back(Fault::of(record));
  }
  keep_(task, record);
  return true;
}

}  // namespace bracon::ensemble
