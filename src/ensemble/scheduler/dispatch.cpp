#include "ensemble/scheduler/dispatch.hpp"

#include <algorithm>
#include <cmath>

namespace bracon::ensemble {
namespace {

/// A rank asks about once a horizon, so rank 0 gets this many requests a second at any size.
constexpr double requests_per_second = 2000;
constexpr double least_horizon_seconds = 0.1;

std::uint64_t excess_of(std::uint64_t a, std::uint64_t b) { return a > b ? a - b : 0; }

/// count * share / whole, rounded up.
std::uint64_t share_of(std::uint64_t count, std::uint64_t share, std::uint64_t whole) {
  return (count * share + whole - 1) / whole;
}

}  // namespace

Requester::Requester(std::uint64_t slots, int ranks)
    : slots_(slots),
      alone_(ranks == 1),
      horizon_(std::max(least_horizon_seconds, ranks / requests_per_second)) {}

std::uint64_t Requester::surplus(double now, const Load& load) {
  if (alone_) return 0;
  if (const double length = now - window_start_; length >= horizon_) {
    const auto finished = static_cast<double>(load.finished - finished_before_window_);
    finished_in_last_window_ = std::llround(finished * horizon_ / length);
    finished_before_window_ = load.finished;
    window_start_ = now;
  }
  // Slow replicates that happen to end together are no sign of speed.
  pace_ = excess_of(std::max(finished_in_last_window_, load.finished - finished_before_window_),
                    slots_);
  const std::uint64_t ahead = excess_of(load.queued + load.running, slots_);
  return ahead > 4 * pace_ ? ahead - 2 * pace_ : 0;
}

std::optional<Request> Requester::request(const Load& load, TaskSet returned, bool stopping) {
  const std::uint64_t held = load.queued + load.running;
  const bool short_of_work = held <= slots_ + low_water() && !alone_ && !stopping;
  const std::uint64_t wanted = short_of_work && !asked_ ? slots_ + 2 * pace_ - held : 0;
  const bool idle = held == 0;
  if (wanted == 0 && returned.empty() && idle == told_idle_ && stopping == told_stopping_) {
    return std::nullopt;
  }
  asked_ = asked_ || wanted > 0;
  told_idle_ = idle;
  told_stopping_ = stopping;
  return Request{wanted, assignments_, load.finished, idle, stopping, std::move(returned)};
}

void Requester::note_assignment() {
  ++assignments_;
  asked_ = false;
  told_idle_ = false;
}

Dispatcher::Dispatcher(TaskSet tasks, const std::vector<std::uint64_t>& slots)
    : pool_(std::move(tasks)) {
  for (const std::uint64_t count : slots) {
    ranks_.push_back({.slots = count, .wanted = count});
    all_slots_ += count;
  }
  if (ranks_.size() == 1) {
    assign(0, pool_.size());
    return;
  }
  // Few tasks are spread over the ranks, where each can then have several threads.
  std::uint64_t slots_left = all_slots_;
  for (int rank = 0; rank < static_cast<int>(slots.size()); ++rank) {
    if (pool_.empty()) {
      waiting_.push_back(rank);
    } else {
      assign(rank, std::min(slots[rank], share_of(pool_.size(), slots[rank], slots_left)));
    }
    slots_left -= slots[rank];
  }
}

void Dispatcher::receive(int rank, const Request& request) {
  Rank& sender = ranks_[rank];
  finished_ += request.finished - std::exchange(sender.finished, request.finished);
  if (ended_) return;
  pool_.add(request.returned);
  if (request.stopping && !std::exchange(stopping_, true)) instruct_all(Instruction::Kind::stop);
  if (request.assignments_received == sender.assignments) {
    if (request.idle && !std::exchange(sender.idle, true)) ++idle_ranks_;
    if (request.wanted > 0 && std::exchange(sender.wanted, request.wanted) == 0) {
      waiting_.push_back(rank);
    }
  }
  for (; !stopping_ && !waiting_.empty() && !pool_.empty(); waiting_.pop_front()) {
    // Batches shrink towards the end, so that the ranks finish together.
    const Rank& next = ranks_[waiting_.front()];
    assign(waiting_.front(),
           std::min(next.wanted, share_of(pool_.size(), next.slots, 2 * all_slots_)));
  }
  if (idle_ranks_ == ranks_.size() && (stopping_ || pool_.empty())) {
    ended_ = true;
    instruct_all(Instruction::Kind::end);
  }
}

void Dispatcher::assign(int rank, std::uint64_t count) {
  Rank& receiver = ranks_[rank];
  receiver.wanted = 0;
  ++receiver.assignments;
  if (std::exchange(receiver.idle, false)) --idle_ranks_;
  instructions_.emplace_back(rank, Instruction{Instruction::Kind::assign, pool_.take_first(count)});
}

void Dispatcher::instruct_all(Instruction::Kind kind) {
  for (int rank = 0; rank < static_cast<int>(ranks_.size()); ++rank) {
    instructions_.emplace_back(rank, Instruction{kind, {}});
  }
}

}  // namespace bracon::ensemble
