// What a run says on standard error.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "bracon/model/record.hpp"
#include "ensemble/timing.hpp"

namespace bracon::ensemble {

/// Prints a line, in place of the progress line if one is showing. Safe on any thread.
void say(std::string_view line);

/// "1 rank", "2 ranks".
std::string counted(std::uint64_t count, std::string_view noun);

/// `word` as a shell must be given it.
std::string shell_word(std::string_view word);

/// `bracon COMMAND PATH`, under the name by which this program was started.
std::string command_line(std::string_view command, std::string_view path);

/// One line that rewrites itself on a terminal; ever rarer plain lines in a log.
class Progress {
 public:
  explicit Progress(bool quiet);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Starts a round, with `saved` of the `total` replicates finished before it.
  void aim(std::uint64_t saved, std::uint64_t total);
  bool due() const { return !quiet_ && watch_.seconds() >= next_; }
  /// `under_way` is the work done on unfinished replicates, in replicates.
  void show(std::uint64_t finished, double under_way);

 private:
  std::uint64_t saved_ = 0;
  std::uint64_t total_ = 0;
  double round_start_ = 0;
  bool quiet_;
  bool terminal_;
  double next_;
  Stopwatch watch_;
};

/// A replicate whose model threw.
struct Fault {
  std::uint64_t scenario = 0;
  std::uint64_t replicate = 0;
  std::string error;

  static Fault of(const Record& record) {
    return {record.scenario, record.replicate, record.error};
  }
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
