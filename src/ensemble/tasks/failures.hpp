#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "bracon/model/record.hpp"

namespace bracon::ensemble {

/// A replicate whose model threw.
struct FailedReplicate {
  std::uint64_t scenario = 0;
  std::uint64_t replicate = 0;
  std::string error;

  static FailedReplicate of(const Record& record) {
    return {record.scenario, record.replicate, record.error};
  }
  /// Which replicate failed, and why.
  std::string text() const;
  void state(Archive& archive) { archive(scenario, replicate, error); }
};

/// Names the first few failures, each once, with the command that replays it.
class FailureLog {
 public:
  static constexpr std::size_t most_named = 5;

  /// `run_command` is the command line up to where the experiment is complete.
  explicit FailureLog(std::string run_command) : run_command_(std::move(run_command)) {}
  void name(const FailedReplicate& failure);

 private:
  std::string run_command_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> named_;
};

}  // namespace bracon::ensemble
