// Who computes what, as plain logic without threads or MPI. docs/scaling.md gives the reasons.
//
// A rank asks for tasks before it runs out, as many as it finished lately, and returns those
// that it turns out to be too slow for. Rank 0 ends the round when all are idle.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "ensemble/scheduler/load.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// From a rank to rank 0.
struct Request {
  std::uint64_t wanted = 0;
  /// With fewer than were sent, the request has crossed an assignment, and is out of date.
  std::uint64_t assignments_received = 0;
  std::uint64_t finished = 0;
  bool idle = false;
  bool stopping = false;
  TaskSet returned;

  void state(Archive& archive) {
    archive(wanted, assignments_received, finished, idle, stopping, returned);
  }
};

/// From rank 0 to a rank.
struct Instruction {
  enum class Kind : std::uint8_t { assign, stop, end };
  Kind kind = Kind::assign;
  TaskSet tasks;

  void state(Archive& archive) { archive(kind, tasks); }
};

/// One rank's side.
class Requester {
 public:
  Requester(std::uint64_t slots, int ranks);

  /// How many queued tasks to return. Call it before `request`, with the time in seconds.
  std::uint64_t surplus(double now, const Load& load);
  /// What to tell rank 0, if anything. `load` is without what is `returned`.
  std::optional<Request> request(const Load& load, TaskSet returned, bool stopping);
  void note_assignment();

  bool awaits_answer() const { return asked_ || told_idle_; }
  /// The length of queue at which to ask again.
  std::uint64_t low_water() const { return pace_ / 2; }

 private:
  std::uint64_t slots_;
  bool alone_;
  double horizon_;
  double window_start_ = 0;
  std::uint64_t finished_before_window_ = 0;
  std::uint64_t finished_in_last_window_ = 0;
  std::uint64_t pace_ = 0;  ///< tasks in a horizon, beyond one for each slot
  std::uint64_t assignments_ = 0;
  bool asked_ = true;  // the first assignment comes unasked
  bool told_idle_ = false;
  bool told_stopping_ = false;
};

/// Rank 0's side.
class Dispatcher {
 public:
  Dispatcher(TaskSet tasks, const std::vector<std::uint64_t>& slots);

  void receive(int rank, const Request& request);
  /// What to send, and to whom.
  std::vector<std::pair<int, Instruction>> take_instructions() {
    return std::exchange(instructions_, {});
  }
  std::uint64_t finished() const { return finished_; }

 private:
  struct Rank {
    std::uint64_t slots = 0;
    std::uint64_t wanted = 0;
    std::uint64_t assignments = 0;
    std::uint64_t finished = 0;
    bool idle = false;
  };

  void assign(int rank, std::uint64_t count);
  void instruct_all(Instruction::Kind kind);

  TaskSet pool_;
  std::vector<Rank> ranks_;
  std::deque<int> waiting_;
  std::vector<std::pair<int, Instruction>> instructions_;
  std::uint64_t all_slots_ = 0;
  std::uint64_t finished_ = 0;
  std::size_t idle_ranks_ = 0;
  bool stopping_ = false;
  bool ended_ = false;
};

}  // namespace bracon::ensemble
