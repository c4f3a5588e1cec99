// Hands the drawing over to the Python package in analysis/.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bracon::cli {

/// Runs `python -m bracon ARGUMENTS`, without a shell and with `input` on its standard input, and
/// returns its exit code. It has then said what went wrong, or how to install the package.
///
/// The interpreter is BRACON_PYTHON, or that of a `venv` folder beside the program or beside the
/// library, or python3 on the PATH. Throws Failure if it cannot be started.
int run_python(const std::vector<std::string>& arguments, std::string_view input = {});

/// The same, in place of this process, so that signals reach the one that does the work.
[[noreturn]] void become_python(const std::vector<std::string>& arguments);

}  // namespace bracon::cli
