#include <fmt/core.h>
#include <algorithm>
#include <charconv>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "cli/flags/flags.hpp"

namespace bracon::cli {
namespace {

template <class Number>
std::optional<Number> flag_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  Number number{};
  const auto read = std::from_chars(word.data(), word.data() + word.size(), number);
  if (read.ec != std::errc{} || read.ptr != word.data() + word.size()) return {};
  return number;
}

std::string long_flag_name(const Argument& argument) {
  return argument.names.substr(argument.names.rfind(',') + 1);
}

}  // namespace

void assign(const Argument& argument, const std::string& word) {
  const auto refuse = [&](std::string_view wanted) {
    throw InputError(
        fmt::format("{} must be {}, not {}", long_flag_name(argument), wanted, in_quotes(word)));
  };
  // An unset shell variable must not pass for a flag that was left out.
  if (word.empty()) throw InputError(long_flag_name(argument) + " is empty; give it a value");
  const double real = flag_number<double>(word).value_or(NAN);
  if (const auto* text = std::get_if<std::string*>(&argument.target)) {
    **text = word;
  } else if (const auto* list = std::get_if<std::vector<std::string>*>(&argument.target)) {
    (*list)->push_back(word);
  } else if (const auto* number = std::get_if<std::optional<double>*>(&argument.target)) {
    if (!std::isfinite(real)) refuse("a number");
    **number = real;
  } else {
    std::optional<std::int64_t>& whole = *std::get<std::optional<std::int64_t>*>(argument.target);
    whole = flag_number<std::int64_t>(word);
    if (whole) return;
    if (real != std::floor(real)) refuse("a whole number");
    if (std::abs(real) > 0x1p53) refuse("a smaller number");
    whole = static_cast<std::int64_t>(real);
  }
}

void refuse_word(const Usage& usage, const std::string& word) {
  if (!word.starts_with('-')) {
    const bool sets = std::any_of(usage.arguments.begin(), usage.arguments.end(),
                                  [](const Argument& other) { return other.names == "--set"; });
    const bool setting = sets && word.find('=') != std::string::npos;
    throw InputError("unexpected argument " + in_quotes(word) +
                     (setting ? "; put --set before each KEY=VALUE" : ""));
  }
  std::vector<std::string> flags{"--help"};
  for (const Argument& argument : usage.arguments) {
    if (argument.names.starts_with('-')) flags.push_back(long_flag_name(argument));
  }
  const std::string flag = word.substr(0, word.find('='));
  std::string advice = did_you_mean(flag, flags);
  if (flag.starts_with("--") && std::find(flags.begin(), flags.end(), "--sbatch") != flags.end()) {
    advice += fmt::format(" (for an option of sbatch, write --sbatch={}{})", flag,
                          flag == word ? "[=VALUE]" : word.substr(flag.size()));
  }
  throw InputError("unknown option " + in_quotes(flag) + advice);
}

}  // namespace bracon::cli
