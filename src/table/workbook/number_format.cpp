#include "table/workbook/number_format.hpp"

#include <fmt/core.h>

#include <cmath>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"

namespace bracon::workbook {
namespace {

/// To the 15 digits that spreadsheets show, so that 0.1 * 30 is whole. 1.125 could be taken for
/// 1125, and 1.1250 cannot.
std::string unmistakable(double value) {
  std::string text = fmt::format("{:.15g}", value);
  if (text.size() > 4 && text[text.size() - 4] == '.') text += '0';
  return text;
}

}  // namespace

NumberFormat built_in_format(std::size_t number) {
  const auto within = [&](std::size_t low, std::size_t high) {
    return number >= low && number <= high;
  };
  if (within(9, 10)) return NumberFormat::percentage;
  if (number == 17) return NumberFormat::month;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return NumberFormat::clock;
  return within(14, 22) || within(27, 36) || within(50, 58) ? NumberFormat::date
                                                            : NumberFormat::plain;
}

NumberFormat coded_format(std::string_view code) {
  std::string signs;  // without literal text, colours and locales
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      i = code.find(code[i] == '"' ? '"' : ']', i + 1);
      if (i == std::string_view::npos) break;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      signs += code[i];
    }
  }
  signs = lower_case(signs);
  const auto has = [&](std::string_view any) {
    return signs.find_first_of(any) != std::string::npos;
  };
  if (has("%")) return NumberFormat::percentage;
  if (signs == "standard") return NumberFormat::plain;
  if (has("dy")) return !has("d") && has("m") ? NumberFormat::month : NumberFormat::date;
  if (has("hs:")) return NumberFormat::clock;
  return has("m") ? NumberFormat::month : NumberFormat::plain;
}

std::string number_text(double value, NumberFormat format, bool dates_from_1904) {
  if (format == NumberFormat::percentage) return unmistakable(100 * value) + '%';
  constexpr double last_date = 2'957'003;  // in the year 9995 or 9999
  if (format == NumberFormat::plain || std::abs(value) > last_date / (value < 0 ? 10 : 1)) {
    return unmistakable(value);
  }
  if (format == NumberFormat::clock && value < 366) {
    const long long seconds = std::llround(value * 86'400);
    return fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
  // Day 25569 is 1970-01-01. Excel counts a 29 February 1900, its day 60, which never was.
  const bool before_false_leap = value >= 1 && value < 60;
  const std::string date = date_text(value - (dates_from_1904     ? 24'107
                                              : before_false_leap ? 25'568
                                                                  : 25'569));
  return format == NumberFormat::month && date.ends_with("-01") ? date.substr(0, 7) : date;
}

}  // namespace bracon::workbook
