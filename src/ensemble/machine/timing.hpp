#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace bracon::ensemble {

using Seconds = std::chrono::duration<double>;

class Stopwatch {
 public:
  double seconds() const { return Seconds(std::chrono::steady_clock::now() - start_).count(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Seconds from "90", "90s", "10m", "1.5h", "2d", "MM:SS" or "[D-]HH:MM:SS". Throws InputError,
/// which names `flag`.
double parse_duration(std::string_view text, std::string_view flag);

/// "0.25 s", "42 s", "7 min", "3.5 h".
std::string duration_text(double seconds);

}  // namespace bracon::ensemble
