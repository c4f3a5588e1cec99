// A round: all ranks compute a set of tasks and save them. A run has one, or several if it seeks a
// precision or finds a part damaged.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/cluster.hpp"
#include "ensemble/faults.hpp"
#include "ensemble/layout.hpp"
#include "ensemble/messages.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

/// What rank 0 tells the others before a round.
struct Briefing {
  std::string experiment;
  std::string output;
  std::string lineage;
  std::vector<Staffing> ranks;
  TaskSet checkpoints;
  double save_interval = 0;
  bool merged_at_once = false;  ///< see Saver::finish

  void state(Archive& archive) {
    archive(experiment, output, lineage, ranks, checkpoints, save_interval, merged_at_once);
  }
};

/// How a round went, for one rank or for all.
struct Tally {
  std::uint64_t finished = 0;
  std::uint64_t requests = 0;
  int widest_team = 1;
  std::string stopped_by;  ///< the signal or the time limit
  std::string error;       ///< the first, if saving failed

  void add(const Tally& other);
  void state(Archive& archive) { archive(finished, requests, widest_team, stopped_by, error); }
};

/// What rank 0 alone needs.
struct Charge {
  TaskSet tasks;
  std::optional<double> seconds_left;
  Progress& progress;
  FaultLog& faults;
};

/// On rank 0. Returns once every rank has saved what it could.
Tally lead_round(Cluster& cluster, Briefing briefing, const Experiment& experiment, Charge charge);

/// On rank 0, once there are no more rounds.
void dismiss_ranks(Cluster& cluster);

/// On every other rank: takes part in rounds until it is dismissed.
void follow_rounds(Cluster& cluster, const Catalogue& catalogue);

}  // namespace bracon::ensemble
