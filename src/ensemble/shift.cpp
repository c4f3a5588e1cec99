#include "ensemble/shift.hpp"

#include <utility>

#include "ensemble/signals.hpp"

namespace bracon::ensemble {

Shift::Shift(const Briefing& briefing, const Experiment& experiment, int rank)
    : merged_at_once_(briefing.merged_at_once),
      checkpoints_(Folder(briefing.output), briefing.lineage, experiment.replicates()),
      saver_(Folder(briefing.output), briefing.lineage, experiment.replicates(),
             briefing.save_interval, checkpoints_),
      crew_(
          experiment, briefing.ranks[rank],
          [this](std::uint64_t task, Record& record) { saver_.add(task, record); }, &checkpoints_,
          briefing.save_interval),
      requester_(briefing.ranks[rank].slots, static_cast<int>(briefing.ranks.size())) {
  checkpoints_.expect(briefing.checkpoints);
}

void Shift::obey(const Order& order) {
  switch (order.kind) {
    case Order::Kind::grant:
      requester_.note_grant();
      try {
        crew_.add(order.tasks);
      } catch (const std::system_error& error) {
        fail(std::string("cannot start a thread (") + error.what() + "); lower --threads");
      }
      break;
    case Order::Kind::stop: stop({}); break;
    case Order::Kind::end: ended_ = true; break;
  }
}

void Shift::stop(const std::string& cause) {
  if (tally_.stopped_by.empty()) tally_.stopped_by = cause;
  if (std::exchange(stopping_, true)) return;
  crew_.halt();
  // Not after the running steps, nor after the other ranks: SIGKILL may be a second away.
  saver_.save_soon();
}

void Shift::fail(const std::string& error) {
  if (tally_.error.empty()) tally_.error = error;
  stop({});
}

void Shift::look_for_trouble() {
  if (const std::string_view signal = stop_signal(); !signal.empty()) stop(std::string(signal));
  if (!tally_.error.empty()) return;
  if (const std::string error = saver_.error(); !error.empty()) fail(error);
  try {
    if (const std::exception_ptr error = crew_.error()) std::rethrow_exception(error);
  } catch (const std::exception& error) {
    fail(error.what());
  }
}

std::optional<Report> Shift::report() {
  if (over_) return std::nullopt;
  // In this order, a crew that trouble has emptied is never taken for one that wants more.
  Load load = crew_.load();
  look_for_trouble();
  if (ended_) return last_report();

  TaskSet returned;
  if (const std::uint64_t surplus = requester_.surplus(watch_.seconds(), load); surplus > 0) {
    returned = crew_.take_back(surplus);
    load.queued -= returned.size();
  }
  std::optional<Request> request = requester_.request(load, std::move(returned), stopping_);
  if (!request) return std::nullopt;
  if (request->idle && stopping_) saver_.save_soon();
  return Report{.request = std::move(*request), .faults = crew_.take_faults()};
}

Report Shift::last_report() {
  over_ = true;
  try {
    saver_.finish(merged_at_once_ && !stopping_);
  } catch (const std::exception& error) {
    fail(error.what());
  }
  tally_.finished = finished();
  tally_.widest_team = crew_.widest_team();
  return {.last = true, .faults = crew_.take_faults(), .tally = tally_};
}

}  // namespace bracon::ensemble
