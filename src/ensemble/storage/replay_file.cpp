#include "ensemble/storage/replay_file.hpp"

#include <fmt/core.h>

#include <utility>

#include "ensemble/storage/build_identity.hpp"
#include "ensemble/storage/files.hpp"
#include "ensemble/storage/provenance_keys.hpp"

namespace bracon::ensemble {

ReplayFile::ReplayFile(std::filesystem::path output, bool force)
    : output_(std::move(output)), folder_(output_), force_(force) {
  if (folder_.has_manifest()) {
    throw InputError(
        fmt::format("{} is the output of an unfinished run; choose another", output_.string()));
  }
  if (!force && folder_.has_result()) {
    throw InputError(fmt::format("{} exists; choose another output, or add --force to replace it",
                                 output_.string()));
  }
  try {
    file_ = std::make_unique<TemporaryFile>(folder_of(folder_.result()), ".");
  } catch (const FileError& error) {
    if (error.out_of_space()) throw;
    throw InputError(fmt::format("{}: cannot be written ({}); choose another output",
                                 output_.string(), error.cause()));
  }
}

ReplayFile::~ReplayFile() = default;

void ReplayFile::write(const Experiment& experiment, const Record& record, Provenance provenance) {
  provenance[provenance_key::draws] = draws_of_this_build(experiment.model());
  provenance[provenance_key::program] = program_stamp();
  provenance[provenance_key::replay] = fmt::format("{}:{}", record.scenario, record.replicate);
  provenance[provenance_key::finished] = "1";
  provenance[provenance_key::failed] = record.outcome == Outcome::failed ? "1" : "0";
  {
    ResultWriter writer(file_->path(), experiment, experiment.replicates());
    writer.add(record);
    writer.finish(provenance);
  }
  file_->sync();
  if (force_) {
    file_->publish(folder_.result());
  } else if (!file_->publish_if_new(folder_.result())) {
    throw Failure(output_.string() + " has appeared meanwhile, and is left as it is");
  }
}

}  // namespace bracon::ensemble
