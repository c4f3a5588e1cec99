#include "ensemble/run.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/store/result_file.hpp"
#include "cli/experiment_argument.hpp"
#include "cli/run_ending.hpp"
#include "ensemble/machine.hpp"

namespace bracon::cli {
namespace {

/// The two numbers of "3/8" or "3:8".
std::optional<std::pair<std::uint64_t, std::uint64_t>> number_pair(const std::string& text,
                                                                   char separator) {
  std::pair<std::uint64_t, std::uint64_t> numbers;
  const char* end = text.data() + text.size();
  const auto first = std::from_chars(text.data(), end, numbers.first);
  if (first.ec != std::errc() || *first.ptr != separator) return std::nullopt;
  const auto second = std::from_chars(first.ptr + 1, end, numbers.second);
  if (second.ec != std::errc() || second.ptr != end) return std::nullopt;
  return numbers;
}

ensemble::ArrayPart parse_array_part(const std::string& text) {
  constexpr std::uint64_t most_parts = ensemble::ArrayPart::most;
  const auto numbers = number_pair(text, '/');
  if (!numbers || numbers->first < 1 || numbers->first > numbers->second ||
      numbers->second > most_parts) {
    throw InputError(
        fmt::format("--part: {} is not I/N with I from 1 to N, and N at most {}; write 3/8, say",
                    in_quotes(text), most_parts));
  }
  return {numbers->first, numbers->second};
}

ensemble::Replay parse_replay(const std::string& text) {
  const auto numbers = number_pair(text, ':');
  if (!numbers) {
    throw InputError(
        fmt::format("--replay: {} is not SCENARIO:REPLICATE, both counted from 0; write 0:5, say",
                    in_quotes(text)));
  }
  return {numbers->first, numbers->second};
}

class RunCommand final : public Command {
 public:
  Usage usage() override {
    return {
        "run", "Run an experiment, alone or under mpirun or srun; the same command resumes it",
        experiment_.arguments(
            {{"-o,--output", &output_, "The result file", "RESULT.h5", true},
             {"--threads", &threads_, "Threads of each rank (default: its cores)", "N"},
             {"--part", &part_, "Compute share I (from 1) of N, for `merge` to join", "I/N"},
             {"--time-limit", &time_limit_, "Save and exit 75 after 90s, 10m, 1:30:00 ...", "T"},
             {"--stop-file", &stop_file_, "Save and exit 75 once this file exists", "PATH"},
             {"--save-every", &save_every_, "The most work that a kill loses (default: 30s)", "T"},
             {"--replay", &replay_, "Compute this one replicate; both count from 0",
              "SCENARIO:REPLICATE"},
             {"--force", &force_, "Replace an existing result, or another experiment's parts"},
             {"-q,--quiet", &quiet_, "Print no progress and no summary"}})};
  }

  int run(const Catalogue& catalogue) override {
    const ensemble::RunResult result =
        ensemble::run([&] { return read_job(catalogue); }, catalogue, part_);
    return end_run(result, output_, catalogue, quiet_);
  }

 private:
  ensemble::Job read_job(const Catalogue& catalogue) const {
    constexpr int most_threads = 4096;
    ensemble::Job job{.experiment = experiment_.load(catalogue),
                      .output = output_,
                      .command = ensemble::command_line("run", experiment_.path),
                      .stop_file = stop_file_,
                      .force = force_,
                      .quiet = quiet_};
    for (const std::string& setting : experiment_.settings) {
      job.command += " --set " + ensemble::shell_quote(setting);
    }
    if (threads_ && (*threads_ < 1 || *threads_ > most_threads)) {
      throw InputError(
          fmt::format("--threads: {} is not from 1 to {}; leave it out to use all cores", *threads_,
                      most_threads));
    }
    if (threads_) job.threads = static_cast<int>(*threads_);
    if (!part_.empty()) job.part = parse_array_part(part_);
    if (!replay_.empty()) job.replay = parse_replay(replay_);
    if (!time_limit_.empty())
      job.time_limit = ensemble::parse_duration(time_limit_, "--time-limit");
    if (!save_every_.empty())
      job.save_interval = ensemble::parse_duration(save_every_, "--save-every");
    if (job.part && job.replay)
      throw InputError("--replay computes one replicate; leave out --part");
    std::error_code error;
    if (std::filesystem::equivalent(experiment_.path, output_, error) &&
        (job.replay || !is_result_file(output_))) {
      throw InputError(fmt::format("{} is the input of this run; choose another output", output_));
    }
    return job;
  }

  ExperimentArgument experiment_;
  std::string output_;
  std::optional<std::int64_t> threads_;
  std::string part_;
  std::string time_limit_;
  std::string stop_file_;
  std::string save_every_;
  std::string replay_;
  bool force_ = false;
  bool quiet_ = false;
};

}  // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace bracon::cli
