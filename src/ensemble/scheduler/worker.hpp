#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ensemble/scheduler/dispatch.hpp"
#include "ensemble/scheduler/round.hpp"
#include "ensemble/scheduler/thread_pool.hpp"
#include "ensemble/storage.hpp"

namespace bracon::ensemble {

/// What a rank sends to rank 0. Its last of a round has an outcome and no request.
struct Report {
  bool last = false;
  Request request;
  std::vector<FailedReplicate> failures;
  RoundResult outcome;

  void state(Archive& archive) { archive(last, request, failures, outcome); }
};

/// One rank's work in one round. An error does not escape it, but stops the round and ends up in
/// its last report, so that no rank is left waiting.
class Worker {
 public:
  Worker(const RoundPlan& plan, const Experiment& experiment, int rank);

  void handle(const Instruction& instruction);
  void stop(const std::string& cause);
  void fail(const std::string& error);
  /// What to tell rank 0 now, if anything.
  std::optional<Report> report();

  /// Sleeps for `seconds` at most.
  void wait(double seconds) { pool_.wait(seconds, requester_.low_water()); }
  bool awaits_answer() const { return requester_.awaits_answer(); }
  bool over() const { return over_; }
  std::uint64_t finished() { return pool_.load().finished; }
  std::vector<FailedReplicate> take_failures() { return pool_.take_failures(); }
  double under_way() { return pool_.under_way(); }

 private:
  void check_for_stop();
  Report last_report();

  bool merged_at_once_;
  CheckpointStore checkpoints_;
  PartWriter writer_;
  ThreadPool pool_;
  Requester requester_;
  Stopwatch watch_;
  RoundResult outcome_;
  bool stopping_ = false;
  bool ended_ = false;
  bool over_ = false;
};

}  // namespace bracon::ensemble
