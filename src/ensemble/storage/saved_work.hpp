#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "bracon/store/result_file.hpp"
#include "ensemble/storage/parts_folder.hpp"
#include "ensemble/tasks.hpp"

namespace bracon::ensemble {

class PartStore;

/// All that is finished of an experiment: the parts, and the earlier result that they extend.
class SavedWork {
 public:
  /// `result` may be null. Without a run ID in the manifest, no part is read.
  SavedWork(const PartsFolder& folder, Manifest manifest, Experiment experiment,
            std::unique_ptr<ResultReader> result, const Catalogue& catalogue);
  SavedWork(SavedWork&& other) noexcept;
  ~SavedWork();

  /// The run that is under way or stopped, or else the result. Throws InputError if there is
  /// neither.
  static SavedWork open(const std::filesystem::path& path, const Catalogue& catalogue);
  /// The result alone.
  static SavedWork open_result(const PartsFolder& folder, const Catalogue& catalogue);

  const PartsFolder& folder() const { return folder_; }
  const Manifest& manifest() const { return manifest_; }
  const Experiment& experiment() const { return experiment_; }
  const ResultReader* result() const { return result_.get(); }
  /// Whether the result is all there is to come.
  bool complete() const { return manifest_.run_id.empty(); }
  /// Whether a result has appeared, or been replaced, since this was opened.
  bool outdated() const;

  TaskSet in_result() const;
  TaskSet finished() const;
  TaskSet failed_in_parts() const;
  /// The replicates that the earlier result holds, and those of them that failed; 0 without one.
  std::uint64_t finished_count_in_result() const;
  std::uint64_t failed_count_in_result() const;

  /// What is to be computed, given what is finished: see find_goal.
  Goal goal(const TaskSet& scope, std::uint64_t width);
  Goal goal() { return goal(all_tasks(experiment_), 1); }

  std::size_t part_count() const;
  /// The parts that were left out so far, each with the cause.
  const std::map<std::filesystem::path, std::string>& damaged_parts() const;
  /// Reads all that the parts hold of `tasks`, to find all damage at once.
  void verify_parts(const TaskSet& tasks);
  /// Names each damaged part, and renames it so that it is not read again.
  void set_aside_damaged_parts() const;

  /// Visits a scenario's finished replicates from `first` on, in order, passing over damage.
  void for_each_record(std::uint64_t scenario, const std::function<void(const Record&)>& visit,
                       ResultReader::Snapshots snapshots = ResultReader::Snapshots::skip,
                       std::uint64_t first = 0);

 private:
  bool adopt_new_result();

  PartsFolder folder_;
  Manifest manifest_;
  Experiment experiment_;
  std::unique_ptr<ResultReader> result_;
  const Catalogue& catalogue_;
  std::string result_stamp_;
  std::unique_ptr<PartStore> parts_;
};

/// The result that the work of `manifest` extends; null if there is none or --force gave it up.
std::unique_ptr<ResultReader> earlier_result(const PartsFolder& folder, const Manifest& manifest,
                                             const Catalogue& catalogue);

}  // namespace bracon::ensemble
