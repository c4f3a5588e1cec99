#include "ensemble/storage/partial_result.hpp"

#include <fmt/core.h>

#include <utility>

#include "ensemble/storage/build_identity.hpp"
#include "ensemble/storage/files.hpp"
#include "ensemble/storage/provenance_keys.hpp"

namespace bracon::ensemble {

PartialResult::PartialResult(std::filesystem::path output, std::optional<bool> force)
    : output_(std::move(output)), folder_(output_), force_(force.value_or(false)) {
  if (folder_.has_manifest()) {
    throw InputError(
        fmt::format("{} is the output of an unfinished run; choose another", output_.string()));
  }
  if (!force_ && folder_.has_result()) {
    throw InputError(fmt::format("{} exists; choose another output{}", output_.string(),
                                 force ? ", or add --force to replace it" : ""));
  }
  try {
    file_ = std::make_unique<TemporaryFile>(folder_of(folder_.result()), ".");
  } catch (const FileError& error) {
    if (error.out_of_space()) throw;
    throw InputError(fmt::format("{}: cannot be written ({}); choose another output",
                                 output_.string(), error.cause()));
  }
}

PartialResult::~PartialResult() = default;

void PartialResult::write_replay(const Experiment& experiment, const Record& record,
                                 Provenance provenance) {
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
  publish();
}

std::uint64_t PartialResult::write_finished(SavedWork& saved, Provenance provenance) {
  const Experiment& experiment = saved.experiment();
  std::uint64_t finished = 0;
  std::uint64_t failed = 0;
  {
    ResultWriter writer(file_->path(), experiment, experiment.replicates());
    const auto add = [&](const Record& record) {
      writer.add(record);
      ++finished;
      failed += record.outcome == Outcome::failed ? 1 : 0;
    };
    for (std::uint64_t scenario = 0; scenario < experiment.scenario_count(); ++scenario) {
      saved.for_each_record(scenario, add, ResultReader::Snapshots::read);
    }
    provenance[provenance_key::draws] = saved.manifest().draws;
    provenance[provenance_key::program] = saved.manifest().program;
    provenance[provenance_key::partial] = "true";
    provenance[provenance_key::finished] = std::to_string(finished);
    provenance[provenance_key::failed] = std::to_string(failed);
    credit_revisions(writer, saved.manifest().draws);
    writer.finish(provenance);
  }
  publish();
  return finished;
}

void PartialResult::publish() {
  file_->sync();
  if (force_) {
    file_->publish(folder_.result());
  } else if (!file_->publish_if_new(folder_.result())) {
    throw Failure(output_.string() + " has appeared meanwhile, and is left as it is");
  }
}

}  // namespace bracon::ensemble
