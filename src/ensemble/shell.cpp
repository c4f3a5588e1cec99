#include "ensemble/shell.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace bracon::ensemble {

std::string shell_word(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=@_";
  if (!word.empty() && word.find_first_not_of(plain) == std::string_view::npos) {
    return std::string(word);
  }
  std::string quoted = "'";
  for (const char character : word) {
    quoted += character == '\'' ? std::string("'\\''") : std::string(1, character);
  }
  return quoted + "'";
}

std::string command_line(std::string_view command, std::string_view path) {
  return fmt::format("{} {} {}", shell_word(program_invocation_name), command, shell_word(path));
}

}  // namespace bracon::ensemble
