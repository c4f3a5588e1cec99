#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>

#include "bracon/experiment/experiment.hpp"
#include "bracon/model/record.hpp"
#include "bracon/store/result_file.hpp"

namespace bracon {

/// The finished replicates of a run: its result file, or what is saved so far while there is none.
class Results {
 public:
  /// `stored` is the result file as it stands, whatever an unfinished run has added to it.
  enum class Scope { latest, stored };

  /// Throws InputError if there is neither. The catalogue must outlive it.
  Results(const std::filesystem::path& path, const Catalogue& catalogue,
          Scope scope = Scope::latest);
  ~Results();

  const Experiment& experiment() const;
  /// Whether replicates are still to come.
  bool partial() const;

  /// Visits a scenario's finished replicates in order. For one thread at a time.
  void for_each_record(std::uint64_t scenario, const std::function<void(const Record&)>& visit,
                       ResultReader::Snapshots snapshots = ResultReader::Snapshots::skip) const;

 private:
  struct Sources;
  std::unique_ptr<Sources> sources_;
};

}  // namespace bracon
