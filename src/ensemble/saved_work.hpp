#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "bracon/store/result_file.hpp"
#include "ensemble/folder.hpp"
#include "ensemble/shelf.hpp"

namespace bracon::ensemble {

/// The names in a result's provenance that runs read back.
namespace fact {
inline constexpr const char* draws = "draws";
inline constexpr const char* program = "program_stamp";
inline constexpr const char* finished = "replicates_finished";
inline constexpr const char* failed = "replicates_failed";
inline constexpr const char* replay = "replay";
}  // namespace fact

/// The value of a fact; empty if the result has none.
std::string fact_of(const ResultReader& result, const char* name);

/// All that is finished of an experiment: the parts, and the earlier result that they extend.
class SavedWork {
 public:
  /// `result` may be null. Without a lineage in the manifest, no part is read.
  SavedWork(const Folder& folder, Manifest manifest, Experiment experiment,
            std::unique_ptr<ResultReader> result, const Catalogue& catalogue);

  /// The run that is under way or stopped, or else the result. Throws InputError if there is
  /// neither.
  static SavedWork open(const std::filesystem::path& path, const Catalogue& catalogue);
  /// The result alone.
  static SavedWork open_result(const Folder& folder, const Catalogue& catalogue);

  const Folder& folder() const { return folder_; }
  const Manifest& manifest() const { return manifest_; }
  const Experiment& experiment() const { return experiment_; }
  const ResultReader* result() const { return result_.get(); }
  Shelf& shelf() { return shelf_; }
  /// Whether the result is all there is to come.
  bool complete() const { return manifest_.lineage.empty(); }
  /// Whether a result has appeared, or been replaced, since this was opened.
  bool outdated() const { return file_stamp(folder_.result()) != result_stamp_; }

  TaskSet in_result() const;
  TaskSet finished() const;

  /// Visits a scenario's finished replicates from `first` on, in order, passing over damage.
  void for_each_record(std::uint64_t scenario, const std::function<void(const Record&)>& visit,
                       ResultReader::Snapshots snapshots = ResultReader::Snapshots::skip,
                       std::uint64_t first = 0);

 private:
  bool adopt_new_result();

  Folder folder_;
  Manifest manifest_;
  Experiment experiment_;
  std::unique_ptr<ResultReader> result_;
  const Catalogue& catalogue_;
  std::string result_stamp_;
  Shelf shelf_;
};

/// The result that the work of `manifest` extends; null if there is none or --force gave it up.
std::unique_ptr<ResultReader> earlier_result(const Folder& folder, const Manifest& manifest,
                                             const Catalogue& catalogue);

/// Why work on `before` cannot go on as `after`; empty if it can.
std::string obstacle(const Experiment& before, const Experiment& after);

}  // namespace bracon::ensemble
