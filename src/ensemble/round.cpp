#include "ensemble/round.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ensemble/shift.hpp"

namespace bracon::ensemble {
namespace {

/// How often a rank that expects nothing looks for a signal or an order to stop.
constexpr double idle_look_seconds = 0.02;

/// The wait before the next look for messages grows with the silence.
double look_after(const Stopwatch& silence, double longest) {
  return std::clamp(silence.seconds() / 4, 50e-6, longest);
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
    for (Stopwatch silence; reported_ < cluster_.size();) {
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
      for (int batch = 0; batch < 64; ++batch) {
        const std::optional<Cluster::Message> message = cluster_.receive();
        if (!message) break;
        read(message->sender, unpack<Report>(message->bytes), shift);
        heard = true;
      }
      if (heard) {
        silence = {};
      } else {
        shift.wait(cluster_.size() == 1 ? idle_look_seconds : look_after(silence, 1e-3));
      }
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
      shift.wait(shift.awaits_answer() ? look_after(silence, 5e-3) : idle_look_seconds);
    }
  }
}

}  // namespace

void Tally::add(const Tally& other) {
  finished += other.finished;
  failed += other.failed;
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
