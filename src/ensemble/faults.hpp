#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <utility>

#include "bracon/model/record.hpp"

namespace bracon::ensemble {

/// A replicate whose model threw.
struct Fault {
  std::uint64_t scenario = 0;
  std::uint64_t replicate = 0;
  std::string error;

  static Fault of(const Record& record) {
    return {record.scenario, record.replicate, record.error};
  }
  /// Which replicate failed, and why.
  std::string text() const;
  void state(Archive& archive) { archive(scenario, replicate, error); }
};

/// Names the first few faults, each once, with the command that replays it.
class FaultLog {
 public:
  static constexpr std::size_t most_named = 5;

  /// `run_command` is the command line up to where the experiment is complete.
  explicit FaultLog(std::string run_command) : run_command_(std::move(run_command)) {}
  void name(const Fault& fault);

 private:
  std::string run_command_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> named_;
};

}  // namespace bracon::ensemble
