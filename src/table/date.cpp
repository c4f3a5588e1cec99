#include <fmt/core.h>

#include <algorithm>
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

/// In lower case, without the day of the week, and with hyphens for the Chinese and Japanese signs.
std::string date_figures(std::string_view cell) {
  std::string text = lower_case(ascii_figures(cell));
  if (text.find("\u5E74") != std::string::npos) {
    for (const std::string_view sign : {"\u5E74", "\u6708", "\u65E5"}) {
      const std::size_t at = text.find(sign);
      if (at == std::string::npos) continue;
      const std::size_t end = at + sign.size();
      text.replace(at, sign.size(), end == text.size() || text[end] == ' ' ? "" : "-");
    }
  }
  const std::size_t word = text.find_first_of(",. ");
  if (word == std::string::npos || word < 3) return text;
  for (const std::string_view day :
       {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}) {
    if (day.starts_with(text.substr(0, word)))
      return text.erase(0, text.find_first_not_of(",. ", word));
  }
  return text;
}

/// The fraction of a day in "12:30", "12:30:15.5", "0:30 pm", "12:30z" or "12:30+01:00" (+0100,
/// +01).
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
  } else if (rest.size() >= 3 && rest.size() <= 6 && (rest[0] == '+' || rest[0] == '-')) {
    const std::string minutes = rest.size() < 5 ? "00" : rest.substr(rest.size() - 2);
    const auto offset = day_fraction(rest.substr(1, 2) + ':' + minutes);
    if (!offset) return std::nullopt;
    zone = rest[0] == '+' ? *offset : -*offset;
  } else if (!rest.empty() && rest != "z" && rest != "utc") {
    return std::nullopt;
  }
  return (hour * 3600.0 + minute * 60.0 + second) / seconds_per_day - zone;
}

int full_year(const DatePart& year) {
  return year.digits == 4 ? year.value : year.value + (year.value < 69 ? 2000 : 1900);
}

/// Weeks since that of 1970-01-01, which was a Thursday. A week belongs to the year of its
/// Thursday.
std::optional<double> iso_week(int year, int week) {
  using namespace std::chrono;
  const sys_days thursday =
      sys_days(std::chrono::year(year) / January / Thursday[1]) + weeks(week - 1);
  if (year_month_day(thursday).year() != std::chrono::year(year)) return std::nullopt;
  return thursday.time_since_epoch().count() / 7.0;
}

/// 2023-W47-1.
std::optional<double> parse_week_date(std::string_view cell) {
  if (cell.size() != 10 || cell[8] != '-' || cell[9] < '1' || cell[9] > '7') return std::nullopt;
  const auto week = parse_period(cell.substr(0, 8));
  if (!week || week->form != TimeForm::weeks) return std::nullopt;
  return 7 * week->number + (cell[9] - '4');
}

}  // namespace

std::optional<double> parse_date(std::string_view cell, DateOrder order) {
  if (cell.size() < 6 || cell.size() > 48) return std::nullopt;
  if (const auto day = parse_week_date(cell)) return day;
  const std::string lower = date_figures(cell);
  std::string_view text = lower;
  std::array<DatePart, 3> parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    // Spaces and commas join the parts only beside a month's name: "1 2 2024" is three numbers.
    const bool named = lower.find_first_of("abcdefghijlmnopqrsuvy") != std::string::npos;
    const std::size_t gap = text.find_first_not_of(named ? "-/., " : "-/.");
    if (gap == std::string_view::npos || (gap > 0 && i == 0)) return std::nullopt;
    text.remove_prefix(gap);
    const auto part = take_date_part(text);
    if (!part) return std::nullopt;
    if (gap == 0 && i > 0 && parts[0].digits == 0) return std::nullopt;  // as in 27Dec2023 only
    parts[i] = *part;
  }

  auto [year, month, day] = parts;
  const bool short_year_first =
      order == DateOrder::year_first && year.digits == 2 && month.digits == 2 && day.digits == 2;
  if (year.digits != 4 && !short_year_first) {
    if (order == DateOrder::year_first) return std::nullopt;
    std::swap(year, day);
    const bool dotted = lower.find('.') < 3;  // written with the day first everywhere
    const bool numbered = month.digits != 0 && !dotted;
    if (day.digits == 0 || (numbered && order == DateOrder::month_first)) std::swap(month, day);
  }
  if ((year.digits != 4 && year.digits != 2) || day.digits == 0 || day.digits > 2 ||
      month.digits > 2) {
    return std::nullopt;
  }
  const auto date = std::chrono::year(full_year(year)) / month.value / day.value;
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

bool has_full_year(std::string_view cell) {
  const std::string figures = ascii_figures(cell);
  return std::search_n(figures.begin(), figures.end(), 4, true,
                       [](char c, bool) { return c >= '0' && c <= '9'; }) != figures.end();
}

std::string_view unit_name(TimeForm form) {
  constexpr std::array<std::string_view, 5> names{"", "days", "weeks", "months", "quarters"};
  return names[static_cast<std::size_t>(form)];
}

std::optional<Period> parse_period(std::string_view cell) {
  if (cell.size() < 6 || cell.size() > 16) return std::nullopt;
  const std::string lower = date_figures(cell);
  std::string_view text = lower;
  char letter = 0;
  const auto take_letter = [&] {
    if (text.size() < 2 || text[1] < '0' || text[1] > '9') return;
    if (text[0] != 'w' && text[0] != 'm' && text[0] != 'q') return;
    letter = text[0];
    text.remove_prefix(1);
  };
  take_letter();
  const auto first = take_date_part(text);
  const char gap = text.empty() ? '\0' : text[0];
  if (gap == '-' || gap == '/' || gap == ' ') text.remove_prefix(1);
  if (letter == 0) take_letter();
  const auto second = take_date_part(text);
  if (!first || !second || !text.empty()) return std::nullopt;

  const DatePart year = first->digits == 4 ? *first : *second;
  const DatePart part = first->digits == 4 ? *second : *first;
  const bool short_year = year.digits == 2 && part.digits == 0 && gap == '-';  // as Excel has it
  if ((year.digits != 4 && !short_year) || part.digits > 2 || part.value == 0) return std::nullopt;
  // "2023 7" is two numbers, and "1-2000" a class.
  if (letter == 0 && part.digits != 0 && (gap == ' ' || (gap == '-' && first->digits == 1))) {
    return std::nullopt;
  }
  if (letter == 'w') {
    const auto week = iso_week(year.value, part.value);
    return week ? std::optional(Period{TimeForm::weeks, *week}) : std::nullopt;
  }
  const int in_year = letter == 'q' ? 4 : 12;
  if (part.value > in_year) return std::nullopt;
  return Period{letter == 'q' ? TimeForm::quarters : TimeForm::months,
                (full_year(year) - 1970.0) * in_year + part.value - 1};
}

std::string period_text(const Period& period) {
  const double number = std::floor(period.number);
  if (period.form == TimeForm::weeks) {
    const std::chrono::sys_days thursday(std::chrono::days(7 * std::llround(number)));
    const int year = static_cast<int>(std::chrono::year_month_day(thursday).year());
    return fmt::format("{}-W{:02.0f}", year, number - iso_week(year, 1).value_or(0) + 1);
  }
  const double in_year = period.form == TimeForm::quarters ? 4 : 12;
  const double years = std::floor(number / in_year);
  const double part = number - years * in_year + 1;
  return period.form == TimeForm::quarters ? fmt::format("{}-Q{}", 1970 + years, part)
                                           : fmt::format("{}-{:02.0f}", 1970 + years, part);
}

}  // namespace bracon
