#include "slurm/request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "ensemble/machine.hpp"
#include "ensemble/run.hpp"

namespace bracon::slurm {
namespace {

/// "1-8%2" is the numbers 1, 8 and 2 in the form "N-N%N".
struct Numbers {
  explicit Numbers(std::string_view text) {
    while (!text.empty()) {
      std::uint32_t value = 0;
      const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
      const bool found = error == std::errc();
      if (found) values.push_back(value);
      form += found ? 'N' : text[0] == 'N' ? '?' : text[0];
      text.remove_prefix(found ? end - text.data() : 1);
    }
  }

  std::string form;
  std::vector<std::int64_t> values;
};

void check_count(const std::optional<std::int64_t>& count, std::string_view flag) {
  if (count && *count < 1) {
    throw InputError(fmt::format("{}: {} is too few; give 1 or more", flag, *count));
  }
}

void check_nodes(const std::string& text) {
  const Numbers nodes(text);
  if (text.empty() || ((nodes.form == "N" || nodes.form == "N-N") && nodes.values.front() >= 1 &&
                       nodes.values.front() <= nodes.values.back())) {
    return;
  }
  throw InputError(
      fmt::format("--nodes: {} is not a count of 1 or more; write 2 or 2-4, say", in_quotes(text)));
}

void check_other(const std::string& option) {
  check_one_line(option, "--sbatch");
  const std::string name = option.substr(0, option.find('='));
  if (!name.starts_with("--") || name.size() == 2 || name.find(' ') != std::string::npos) {
    throw InputError(fmt::format(
        "--sbatch: {} is not one long option; write --sbatch=--qos=long, say", in_quotes(option)));
  }
  for (const char* own : {"--nodes", "--ntasks", "--cpus-per-task", "--time", "--partition",
                          "--account", "--array"}) {
    if (name == own) throw InputError(fmt::format("--sbatch: give {} to submit itself", name));
  }
  if (name == "--signal") throw InputError("--sbatch: the job needs its --signal; use --grace");
  if (name == "--wrap") throw InputError("--sbatch: --wrap would replace the job; leave it out");
}

}  // namespace

void check_one_line(std::string_view text, std::string_view what) {
  if (std::any_of(text.begin(), text.end(), [](unsigned char c) { return c < ' '; })) {
    throw InputError(
        fmt::format("{}: {} holds a control character, which Slurm cannot take; remove it", what,
                    in_quotes(text)));
  }
}

Array parse_array(std::string_view text) {
  constexpr auto most_parts = static_cast<std::int64_t>(ensemble::ArrayPart::most);
  Numbers numbers(text);
  std::optional<std::int64_t> at_once;
  if (numbers.form.ends_with("%N")) {
    at_once = numbers.values.back();
    numbers.form.resize(numbers.form.size() - 2);
  }
  std::int64_t parts = numbers.form == "N" ? numbers.values[0] : 0;
  if (numbers.form == "N-N" && numbers.values[0] <= 1) {
    parts = numbers.values[1] - numbers.values[0] + 1;
  }
  if (parts < 1 || parts > most_parts || at_once == 0) {
    throw InputError(
        fmt::format("--array: {} is not a whole range of 1 to {} parts; write 1-8, or 1-8%2 to run "
                    "two at a time. Parts that are finished end at once",
                    in_quotes(text), most_parts));
  }
  return {static_cast<std::uint64_t>(parts), static_cast<std::uint64_t>(at_once.value_or(0))};
}

std::optional<std::int64_t> parse_time_limit(std::string_view text, std::string_view what) {
  const std::string word = lower_case(text);
  if (word.empty() || word == "unlimited" || word == "infinite") return std::nullopt;
  struct Form {
    std::string_view form;
    std::size_t first_unit;
  };
  const std::vector<std::int64_t> units{86400, 3600, 60, 1};
  const Numbers numbers(text);
  for (const Form& known : {Form{"N", 2}, Form{"N:N", 2}, Form{"N:N:N", 1}, Form{"N-N", 0},
                            Form{"N-N:N", 0}, Form{"N-N:N:N", 0}}) {
    if (numbers.form != known.form) continue;
    std::int64_t seconds = 0;
    for (std::size_t i = 0; i < numbers.values.size(); ++i) {
      seconds += numbers.values[i] * units[known.first_unit + i];
    }
    if (seconds == 0) return std::nullopt;
    return (seconds + 59) / 60 * 60;  // Slurm counts whole minutes
  }
  throw InputError(fmt::format(
      "{}: {} is not a time as Slurm writes it; give minutes, HH:MM:SS or DAYS-HH:MM:SS", what,
      in_quotes(text)));
}

std::int64_t Request::grace_seconds() const {
  constexpr const char* variable = "SBATCH_TIMELIMIT";
  const std::optional<std::int64_t> limit =
      time.empty() ? parse_time_limit(ensemble::text_in_environment(variable), variable)
                   : parse_time_limit(time, "--time");
  if (grace.empty()) return limit ? std::clamp<std::int64_t>(*limit / 10, 10, 300) : 60;
  const auto seconds =
      static_cast<std::int64_t>(std::ceil(ensemble::parse_duration(grace, "--grace")));
  constexpr std::int64_t most_seconds = 65535;  // of sbatch --signal
  const std::int64_t most = std::min(most_seconds, limit.value_or(2 * most_seconds) / 2);
  if (seconds > most) {
    throw InputError(fmt::format(
        "--grace: {} is too long; give at most {} seconds, so that the job has time to compute",
        in_quotes(grace), most));
  }
  return seconds;
}

std::string Request::other(std::string_view name) const {
  std::string value;
  for (const std::string& option : others) {
    if (option.starts_with(std::string(name) + '=')) value = option.substr(name.size() + 1);
  }
  return value;
}

std::int64_t Request::least_ranks_on_a_node() const {
  if (ntasks && !nodes.empty()) return (*ntasks - 1) / Numbers(nodes).values.back() + 1;
  const Numbers stated(other("--ntasks-per-node"));
  if (stated.form != "N") return 1;
  return std::max<std::int64_t>(1, std::min(stated.values[0], ntasks.value_or(stated.values[0])));
}

void Request::check() const {
  check_nodes(nodes);
  check_count(ntasks, "--ntasks");
  check_count(cpus_per_task, "--cpus-per-task");
  check_one_line(partition, "--partition");
  check_one_line(account, "--account");
  check_one_line(launcher, "--launcher");
  for (const std::string& option : others) check_other(option);
  if (!array.empty()) parse_array(array);
  if (!save_every.empty()) ensemble::parse_duration(save_every, "--save-every");
  grace_seconds();
  const bool several = ntasks > 1 || (!nodes.empty() && Numbers(nodes).values.back() > 1);
  if (launcher == "none" && several) {
    throw InputError("--launcher none starts one rank; leave it out, or ask for one task and node");
  }
}

}  // namespace bracon::slurm
