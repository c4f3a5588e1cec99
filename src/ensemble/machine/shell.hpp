// Commands that a user can paste into a shell.
#pragma once

#include <string>
#include <string_view>

namespace bracon::ensemble {

/// `text` as a shell must be given it.
std::string shell_quote(std::string_view text);

/// `bracon COMMAND PATH`, under the name by which this program was started.
std::string command_line(std::string_view command, std::string_view path);

}  // namespace bracon::ensemble
