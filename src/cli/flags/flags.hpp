// A command declares its arguments as plain data, so that only flags.cpp has to compile CLI11.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace bracon::cli {

struct Argument {
  /// A bool is a flag. A list is an option that may be repeated, or the remaining positionals.
  using Target = std::variant<bool*, std::string*, std::vector<std::string>*,
                              std::optional<std::int64_t>*, std::optional<double>*>;

  std::string names;  ///< "EXPERIMENT", "--json" or "-o,--output"
  Target target;
  std::string help;
  std::string value_name;  ///< as in "--set KEY=VALUE"
  bool required = false;
};

struct Usage {
  std::string name;
  std::string help;
  std::vector<Argument> arguments;
};

/// Fills in the arguments from the words that follow the command's name. Returns the help text if
/// that is what they ask for. Throws InputError.
std::optional<std::string> parse_flags(const std::string& program, const Usage& usage,
                                       const std::vector<std::string>& words);

/// Converts one word and stores it in the argument's target. Throws InputError.
void assign(const Argument& argument, const std::string& word);

/// Throws InputError for a word that no argument takes.
[[noreturn]] void refuse_word(const Usage& usage, const std::string& word);

}  // namespace bracon::cli
