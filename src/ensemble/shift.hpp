#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ensemble/crew.hpp"
#include "ensemble/round.hpp"
#include "ensemble/saver.hpp"

namespace bracon::ensemble {

/// What a rank sends to rank 0. Its last of a round has a tally and no request.
struct Report {
  bool last = false;
  Request request;
  std::vector<Fault> faults;
  Tally tally;

  void state(Archive& archive) { archive(last, request, faults, tally); }
};

/// One rank's work in one round. Trouble does not escape it, but stops the round and ends up in its
/// last report, so that no rank is left waiting.
class Shift {
 public:
  Shift(const Briefing& briefing, const Experiment& experiment, int rank);

  void obey(const Order& order);
  void stop(const std::string& cause);
  void fail(const std::string& error);
  /// What to tell rank 0 now, if anything.
  std::optional<Report> report();

  /// Sleeps for `seconds` at most.
  void wait(double seconds) { crew_.wait(seconds, requester_.low_water()); }
  bool awaits_answer() const { return requester_.awaits_answer(); }
  bool over() const { return over_; }
  std::uint64_t finished() { return crew_.load().finished; }
  std::vector<Fault> take_faults() { return crew_.take_faults(); }
  double under_way() { return crew_.under_way(); }

 private:
  void look_for_trouble();
  Report last_report();

  bool merged_at_once_;
  Checkpoints checkpoints_;
  Saver saver_;
  Crew crew_;
  Requester requester_;
  Stopwatch watch_;
  Tally tally_;
  bool stopping_ = false;
  bool ended_ = false;
  bool over_ = false;
};

}  // namespace bracon::ensemble
