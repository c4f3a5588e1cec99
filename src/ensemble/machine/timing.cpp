#include "ensemble/machine/timing.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>
#include <vector>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"

namespace bracon::ensemble {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

std::optional<double> seconds_in(std::string_view text) {
  std::string marks;  // the character after each number
  std::vector<double> numbers;
  while (!text.empty()) {
    double number = 0;
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed);
    if (error != std::errc() || !(number >= 0)) return std::nullopt;
    numbers.push_back(number);
    text.remove_prefix(end - text.data());
    if (text.empty()) break;
    marks += text.front();
    text.remove_prefix(1);
  }
  if (numbers.size() > marks.size()) marks += 's';
  if (marks == "s") return numbers[0];
  if (marks == "m") return numbers[0] * minute;
  if (marks == "h") return numbers[0] * hour;
  if (marks == "d") return numbers[0] * day;
  if (marks == ":s") return numbers[0] * minute + numbers[1];
  if (marks == "::s") return numbers[0] * hour + numbers[1] * minute + numbers[2];
  if (marks == "-::s")
    return numbers[0] * day + numbers[1] * hour + numbers[2] * minute + numbers[3];
  return std::nullopt;
}

}  // namespace

double parse_duration(std::string_view text, std::string_view flag) {
  const std::optional<double> seconds = seconds_in(text);
  if (!seconds || *seconds <= 0 || *seconds > 365 * day) {
    throw InputError(
        fmt::format("{}: {} is not a time above 0 and up to a year; write 90s, 10m, 2h or 1:30:00",
                    flag, in_quotes(text)));
  }
  return *seconds;
}

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.2f} s", seconds);
  if (seconds < 2 * minute) return fmt::format("{:.0f} s", seconds);
  if (seconds < 2 * hour) return fmt::format("{:.0f} min", seconds / minute);
  if (seconds < 2 * day) return fmt::format("{:.1f} h", seconds / hour);
  return fmt::format("{:.1f} days", seconds / day);
}

}  // namespace bracon::ensemble
