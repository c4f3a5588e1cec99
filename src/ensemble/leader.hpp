#pragma once

#include <memory>
#include <optional>

#include "ensemble/merge.hpp"
#include "ensemble/precision.hpp"
#include "ensemble/round.hpp"
#include "ensemble/run.hpp"

namespace bracon::ensemble {

/// Rank 0's course through a run: see what is saved, have the rest computed, merge. Each step
/// starts from the disk, so a fresh run, a resumed one and one that meets another are the same
/// case.
class Leader {
 public:
  /// `watch` has run since the program began.
  Leader(Cluster& cluster, const Job& job, const Catalogue& catalogue, Layout layout,
         Stopwatch watch);

  RunResult run();

 private:
  /// Nothing if the disk must be looked at again.
  std::optional<RunResult> step(SavedWork& saved);
  std::optional<RunResult> conclude(SavedWork& saved, const Goal& goal);
  void compute(SavedWork& saved, TaskSet missing, std::uint64_t total);
  RunResult stop(std::uint64_t saved, std::uint64_t total) const;
  void inform(const std::string& line) const;

  Cluster& cluster_;
  const Job& job_;
  const Catalogue& catalogue_;
  Layout layout_;
  Stopwatch watch_;
  Folder folder_;
  TaskSet scope_;
  FaultLog faults_;
  Progress progress_;
  Tally tally_;
  int rounds_ = 0;
  int setbacks_ = 0;
  TaskSet last_computed_;
  std::unique_ptr<ResultDraft> head_start_;  ///< from an EarlyMerge
};

/// The facts of a run that go into its result.
Provenance provenance_of(const Layout& layout, const Tally& tally, double seconds);

}  // namespace bracon::ensemble
