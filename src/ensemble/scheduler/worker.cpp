#include "ensemble/scheduler/worker.hpp"

#include <utility>

#include "ensemble/machine.hpp"

namespace bracon::ensemble {

Worker::Worker(const RoundPlan& plan, const Experiment& experiment, int rank)
    : merged_at_once_(plan.merged_at_once),
      checkpoints_(PartsFolder(plan.output), plan.run_id, experiment.replicates()),
      writer_(PartsFolder(plan.output), plan.run_id, experiment.replicates(), plan.save_interval,
              checkpoints_),
      pool_(
          experiment, plan.ranks[rank],
          [this](std::uint64_t task, Record& record) { writer_.add(task, record); }, &checkpoints_,
          plan.save_interval),
      requester_(plan.ranks[rank].slots, static_cast<int>(plan.ranks.size())) {
  checkpoints_.expect(plan.checkpoints);
}

void Worker::handle(const Instruction& instruction) {
  switch (instruction.kind) {
    case Instruction::Kind::assign:
      requester_.note_assignment();
      try {
        pool_.add(instruction.tasks);
      } catch (const std::system_error& error) {
        fail(std::string("cannot start a thread (") + error.what() + "); lower --threads");
      }
      break;
    case Instruction::Kind::stop: stop({}); break;
    case Instruction::Kind::end: ended_ = true; break;
  }
}

void Worker::stop(const std::string& cause) {
  if (outcome_.stopped_by.empty()) outcome_.stopped_by = cause;
  if (std::exchange(stopping_, true)) return;
  pool_.halt();
  // Not after the running steps, nor after the other ranks: SIGKILL may be a second away.
  writer_.save_soon();
}

void Worker::fail(const std::string& error) {
  if (outcome_.error.empty()) outcome_.error = error;
  stop({});
}

void Worker::check_for_stop() {
  if (const std::string_view signal = stop_signal(); !signal.empty()) stop(std::string(signal));
  if (!outcome_.error.empty()) return;
  if (const std::string error = writer_.error(); !error.empty()) fail(error);
  try {
    if (const std::exception_ptr error = pool_.error()) std::rethrow_exception(error);
  } catch (const std::exception& error) {
    fail(error.what());
  }
}

std::optional<Report> Worker::report() {
  if (over_) return std::nullopt;
  // In this order, a pool that an error has emptied is never taken for one that wants more.
  Load load = pool_.load();
  check_for_stop();
  if (ended_) return last_report();

  TaskSet returned;
  if (const std::uint64_t surplus = requester_.surplus(watch_.seconds(), load); surplus > 0) {
    returned = pool_.take_back(surplus);
    load.queued -= returned.size();
  }
  std::optional<Request> request = requester_.request(load, std::move(returned), stopping_);
  if (!request) return std::nullopt;
  if (request->idle && stopping_) writer_.save_soon();
  return Report{.request = std::move(*request), .failures = pool_.take_failures()};
}

Report Worker::last_report() {
  over_ = true;
  try {
    writer_.finish(merged_at_once_ && !stopping_);
  } catch (const std::exception& error) {
    fail(error.what());
  }
  outcome_.finished = finished();
  outcome_.widest_team = pool_.widest_team();
  return {.last = true, .failures = pool_.take_failures(), .outcome = outcome_};
}

}  // namespace bracon::ensemble
