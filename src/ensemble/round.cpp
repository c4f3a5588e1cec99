#include "ensemble/round.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include <cmath>
#include "ensemble/shift.hpp"

namespace bracon::ensemble {
namespace {

/// How often a rank that expects nothing looks for a signal or an order to stop.
constexpr double idle_look_seconds = 0.02;

/// The wait between looks for a message that comes about every `gap` seconds. Each look takes the
/// core from a computing thread, and a message waits for half the time between looks. This makes
/// the sum of the two losses least.
double between_looks(double gap) {
  constexpr double look_seconds = 50e-6;
  return std::clamp(std::sqrt(2 * look_seconds * gap), look_seconds, idle_look_seconds);
}

/// Rank 0's office. It runs beside that rank's own shift, whose threads do the computing.
class Office {
 public:
  Office(Cluster& cluster, const Briefing& briefing, Charge charge)
      : cluster_(cluster),
        charge_(std::move(charge)),
        dispatcher_(std::move(charge_.tasks), slots_of(briefing)) {}

  Tally run(Shift& shift) {
    send_orders(shift);
    while (reported_ < cluster_.size()) {
      if (charge_.seconds_left && watch_.seconds() >= *charge_.seconds_left) {
        shift.stop("the time limit");
      }
      if (charge_.progress.due()) {
        charge_.progress.show(dispatcher_.finished() - own_reported_ + shift.finished(),
                              shift.under_way());
      }
      for (const Fault& fault : shift.take_faults()) charge_.faults.name(fault);
      bool heard = false;
      if (const std::optional<Report> report = shift.report()) {
        if (!report->last) own_reported_ = report->request.finished;
        read(0, *report, shift);
        heard = true;
      }
      if (read_messages(shift) || heard) continue;
      shift.wait(cluster_.size() == 1 ? idle_look_seconds
                                      : between_looks(std::max(last_gap_, silence_.seconds())));
    }
    return tally_;
  }

 private:
  static std::vector<std::uint64_t> slots_of(const Briefing& briefing) {
    std::vector<std::uint64_t> slots;
    slots.reserve(briefing.ranks.size());
    for (const Staffing& rank : briefing.ranks) slots.push_back(rank.slots);
    return slots;
  }

  /// Says whether any had come.
  bool read_messages(Shift& shift) {
    int count = 0;
    for (; count < 64; ++count) {
      const std::optional<Cluster::Message> message = cluster_.receive();
      if (!message) break;
      read(message->sender, unpack<Report>(message->bytes), shift);
    }
    if (count > 0) last_gap_ = std::exchange(silence_, {}).seconds() / count;
    return count > 0;
  }

  void read(int rank, const Report& report, Shift& shift) {
    for (const Fault& fault : report.faults) charge_.faults.name(fault);
    if (report.last) {
      tally_.add(report.tally);
      ++reported_;
      return;
    }
    ++tally_.requests;
    dispatcher_.receive(rank, report.request);
    send_orders(shift);
  }

  void send_orders(Shift& shift) {
    for (auto& [rank, order] : dispatcher_.take_orders()) {
      if (rank == 0) {
        shift.obey(order);
      } else {
        cluster_.send(rank, pack(order));
      }
    }
  }

  Cluster& cluster_;
  Charge charge_;
  Dispatcher dispatcher_;
  Stopwatch watch_;
  Stopwatch silence_;  ///< of the other ranks
  double last_gap_ = 0;
  Tally tally_;
  std::uint64_t own_reported_ = 0;
  int reported_ = 0;
};

void follow_round(Cluster& cluster, Shift& shift) {
  for (Stopwatch silence; !shift.over();) {
    if (const std::optional<Cluster::Message> message = cluster.receive()) {
      shift.obey(unpack<Order>(message->bytes));
      silence = {};
    } else if (std::optional<Report> report = shift.report()) {
      cluster.send(0, pack(*report));
      silence = {};
    } else {
      shift.wait(shift.awaits_answer() ? between_looks(silence.seconds()) : idle_look_seconds);
    }
  }
}

}  // namespace

void Tally::add(const Tally& other) {
  finished += other.finished;
  requests += other.requests;
  widest_team = std::max(widest_team, other.widest_team);
  if (stopped_by.empty()) stopped_by = other.stopped_by;
  if (error.empty()) error = other.error;
}

Tally lead_round(Cluster& cluster, Briefing briefing, const Experiment& experiment, Charge charge) {
  try {
    cluster.broadcast(pack(briefing));
    Shift shift(briefing, experiment, 0);
    return Office(cluster, briefing, std::move(charge)).run(shift);
  } catch (const std::exception& error) {
    cluster.abort_if_shared(error.what());
    throw;
  }
}

void dismiss_ranks(Cluster& cluster) { cluster.broadcast({}); }

void follow_rounds(Cluster& cluster, const Catalogue& catalogue) {
  try {
    std::optional<Experiment> experiment;
    for (Bytes bytes; !(bytes = cluster.broadcast({})).empty();) {
      const auto briefing = unpack<Briefing>(bytes);
      if (!experiment) experiment = Experiment::parse(briefing.experiment, "experiment", catalogue);
      Shift shift(briefing, *experiment, cluster.rank());
      if (const Folder folder(briefing.output); file_stamp(folder.manifest_path()).empty()) {
        shift.fail(fmt::format("{} cannot see {}; put the output where all nodes share it",
                               host_name(), folder.path().string()));
      }
      follow_round(cluster, shift);
    }
  } catch (const std::exception& error) {
    cluster.abort_if_shared(error.what());
    throw;
  }
}

}  // namespace bracon::ensemble
