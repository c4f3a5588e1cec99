#include <fmt/core.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"

namespace bracon {
namespace {

constexpr double seconds_per_day = 86'400;

struct DatePart {
  int value = 0;
  std::size_t digits = 0;  ///< 0 for a month's name
};

/// Takes a number or an English month from the front of lower-case text.
std::optional<DatePart> take_date_part(std::string_view& text) {
  const auto take = [&](std::string_view characters) {
    const std::string_view run = text.substr(0, text.find_first_not_of(characters));
    text.remove_prefix(run.size());
    return run;
  };
  if (const std::string_view digits = take("0123456789"); !digits.empty()) {
    if (digits.size() > 4) return std::nullopt;
    return DatePart{std::stoi(std::string(digits)), digits.size()};
  }
  constexpr std::array<std::string_view, 12> months{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const std::string_view word = take("abcdefghijklmnopqrstuvwxyz");
  for (int month = 0; month < 12 && word.size() >= 3; ++month) {
    if (months[month].starts_with(word)) return DatePart{month + 1, 0};
  }
  return std::nullopt;
}

/// The fraction of a day in "12:30", "12:30:15.5", "0:30 pm", "12:30z" or "12:30+01:00".
std::optional<double> day_fraction(const std::string& text) {
  unsigned hour = 0;
  unsigned minute = 0;
  double second = 0;
  int used = 0;
  if (std::sscanf(text.c_str(), "%2u:%2u%n:%9lf%n", &hour, &minute, &used, &second, &used) < 2) {
    return std::nullopt;
  }
  if (hour > 24 || minute > 59 || !(second >= 0 && second < 61)) return std::nullopt;
  const std::string rest(trimmed(std::string_view(text).substr(used)));
  double zone = 0;
  if (rest == "am" || rest == "pm") {
    hour = hour % 12 + (rest == "pm" ? 12 : 0);
  } else if (rest.size() == 6 && (rest[0] == '+' || rest[0] == '-')) {
    const auto offset = day_fraction(rest.substr(1));
    if (!offset) return std::nullopt;
    zone = rest[0] == '+' ? *offset : -*offset;
  } else if (!rest.empty() && rest != "z" && rest != "utc") {
    return std::nullopt;
  }
  return (hour * 3600.0 + minute * 60.0 + second) / seconds_per_day - zone;
}

}  // namespace

std::optional<double> parse_date(std::string_view cell, DateOrder order) {
  if (cell.size() < 8 || cell.size() > 48) return std::nullopt;
  const std::string lower = lower_case(ascii_figures(cell));
  std::string_view text = lower;
  std::array<DatePart, 3> parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    // Spaces and commas join the parts only beside a month's name: "1 2 2024" is three numbers.
    const bool named = lower.find_first_of("abcdefghijlmnopqrsuvy") != std::string::npos;
    const std::size_t gap = text.find_first_not_of(named ? "-/., " : "-/.");
    if (gap == std::string_view::npos || (gap == 0) != (i == 0)) return std::nullopt;
    text.remove_prefix(gap);
    const auto part = take_date_part(text);
    if (!part) return std::nullopt;
    parts[i] = *part;
  }

  auto [year, month, day] = parts;
  if (year.digits != 4) {
    std::swap(year, day);
    const bool dotted = lower.find('.') < 3;  // written with the day first everywhere
    const bool numbered = month.digits != 0 && !dotted;
    if (day.digits == 0 || (numbered && order == DateOrder::month_first)) std::swap(month, day);
  }
  if (year.digits != 4 || day.digits == 0 || month.value > 12 || day.value > 31)
    return std::nullopt;
  const auto date = std::chrono::year(year.value) / month.value / day.value;
  if (!date.ok()) return std::nullopt;

  const double days = std::chrono::sys_days(date).time_since_epoch().count();
  if (text.empty()) return days;
  if (text[0] != 't' && text[0] != ' ') return std::nullopt;
  const auto fraction = day_fraction(std::string(text.substr(1)));
  return fraction ? std::optional(days + *fraction) : std::nullopt;
}

std::string date_text(double days) {
  const std::chrono::sys_seconds moment(std::chrono::seconds(std::llround(days * seconds_per_day)));
  const auto midnight = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day date(midnight);
  const auto seconds = (moment - midnight).count();
  std::string text =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (seconds != 0) {
    text += fmt::format("T{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
  return text;
}

}  // namespace bracon
