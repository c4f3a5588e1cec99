// The result file: HDF5 that also opens as netCDF-4. docs/result-file.md has the layout.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "bracon/experiment/experiment.hpp"
#include "bracon/model/record.hpp"

namespace bracon {

/// Facts about a run, by name: timings, hosts, layout.
using Provenance = std::map<std::string, std::string>;

/// Throws InputError if a name of the model or a swept key cannot stand in a result file, or if a
/// role does not suit its record. Call it before any computing.
void check_result_names(const Experiment& experiment);

/// Whether `path` starts as every result file does, with HDF5's signature. It reads eight bytes, so
/// it tells a result from an experiment or a table; ResultReader judges the rest.
bool is_result_file(const std::filesystem::path& path);

/// Streams records into a new file, in memory that does not grow with their number. It writes
/// straight to `path`: syncing and renaming into place are the caller's. A file that is not
/// finished is removed. Throws Failure.
class ResultWriter {
 public:
  /// `replicates` is the length of that axis.
  ResultWriter(const std::filesystem::path& path, const Experiment& experiment,
               std::uint64_t replicates);
  ~ResultWriter();

  /// Records come by scenario, then by replicate. Those left out are stored as not run.
  void add(const Record& record);
  /// For records that another build drew. By default they are this build's.
  void set_revisions(int of_model, int of_draws);
  void finish(const Provenance& provenance);

 private:
  struct Writing;
  std::unique_ptr<Writing> writing_;
};

/// Reads a finished file. Throws InputError if it is not one. If the catalogue lacks the model
/// that wrote it, the experiment has the model that the file declares: see Model::stored.
class ResultReader {
 public:
  enum class Snapshots { skip, read };

  ResultReader(const std::filesystem::path& path, const Catalogue& catalogue);
  ~ResultReader();

  const Experiment& experiment() const;
  const Provenance& provenance() const;
  /// The length of the replicate axis.
  std::uint64_t replicates() const;
  /// Description::revision and draw_revision of the build that wrote the file.
  int model_revision() const;
  int draw_revision() const;

  /// Visits the replicates of a scenario that were run, in order, each equal to what was added.
  /// Scenarios are read fastest in order. Threads may share a reader, and take turns.
  void for_each_record(std::uint64_t scenario, const std::function<void(const Record&)>& visit,
                       Snapshots snapshots = Snapshots::skip) const;

 private:
  struct Reading;
  std::unique_ptr<Reading> reading_;
};

}  // namespace bracon
