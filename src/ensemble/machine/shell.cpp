#include "ensemble/machine/shell.hpp"

#include <fmt/core.h>

#include <cerrno>

namespace bracon::ensemble {

std::string shell_quote(std::string_view text) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=@_";
  if (!text.empty() && text.find_first_not_of(plain) == std::string_view::npos) {
    return std::string(text);
  }
  std::string quoted = "'";
  for (const char character : text) {
    quoted += character == '\'' ? std::string("'\\''") : std::string(1, character);
  }
  return quoted + "'";
}

std::string command_line(std::string_view command, std::string_view path) {
  return fmt::format("{} {} {}", shell_quote(program_invocation_name), command, shell_quote(path));
}

}  // namespace bracon::ensemble
