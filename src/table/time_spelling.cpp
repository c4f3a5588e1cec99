#include "table/time_spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "bracon/table/times.hpp"
#include "table/fields.hpp"

namespace bracon {
namespace {

constexpr std::size_t times_looked_at = 2000;

constexpr std::string_view heading_words(TimeForm form) {
  return form == TimeForm::weeks      ? " week wk yearweek epiweek isoweek yyyyww "
         : form == TimeForm::months   ? " month mon yearmonth yyyymm ym "
         : form == TimeForm::quarters ? " quarter qtr "
                                      : " date day doy yday julian jday datum yymmdd ";
}

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

bool may_be_year_and_day(double number) { return number >= 1'800'000 && number < 2'200'000; }

std::optional<double> year_and_day(int year, int day) {
  const auto new_year = [&](int later) {
    return parse_date(fmt::format("{}-01-01", year + later), DateOrder::year_first).value_or(0);
  };
  const double date = new_year(0) + day - 1;
  return date >= new_year(0) && date < new_year(1) ? std::optional(date) : std::nullopt;
}

/// 240531 or 310524; 2024152; 20240531 or 31052024; 202405310830, also with seconds.
std::optional<double> date_in_digits(std::string_view digits, DateOrder order) {
  const auto part = [&](std::size_t from, std::size_t size) { return digits.substr(from, size); };
  const auto date = [&](auto first, auto second, auto third, const std::string& clock = "") {
    return parse_date(fmt::format("{}/{}/{}{}", first, second, third, clock), order);
  };
  const auto is_year = [](std::string_view year) { return year >= "1800" && year < "2200"; };
  const std::size_t size = digits.size();
  if (size == 6) return date(part(0, 2), part(2, 2), part(4, 2));
  if ((size == 7 || size == 8) && is_year(part(size - 4, 4))) {
    // A spreadsheet drops the first 0.
    if (const auto day = date(part(0, size - 6), part(size - 6, 2), part(size - 4, 4))) return day;
  }
  if (size < 7 || !is_year(part(0, 4))) return std::nullopt;
  if (size == 7) {
    return year_and_day(std::stoi(std::string(part(0, 4))), std::stoi(std::string(part(4, 3))));
  }
  if (size == 8) return date(part(0, 4), part(4, 2), part(6, 2));
  if (size != 12 && size != 14) return std::nullopt;
  return date(part(0, 4), part(4, 2), part(6, 2),
              fmt::format(" {}:{}:0{}", part(8, 2), part(10, 2), part(12, 2)));
}

/// 2023-47 or 47/2023.
std::optional<Period> week_without_letter(std::string_view text) {
  const std::size_t gap = leading_digits(text);
  if (gap + 1 >= text.size() || std::string_view("-/_").find(text[gap]) == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view first = text.substr(0, gap);
  const std::string_view second = text.substr(gap + 1);
  return parse_period(fmt::format("{}-W{}", gap == 4 ? first : second, gap == 4 ? second : first));
}

std::optional<Period> period_in_digits(double number, TimeForm form) {
  const double scale = form == TimeForm::quarters ? 10 : 100;
  const double digits = number < 2200 ? number * scale : number;
  if (std::abs(digits - std::round(digits)) > 1e-6 || digits < 1800 * scale ||
      digits >= 2200 * scale) {
    return std::nullopt;
  }
  const double year = std::floor(std::round(digits) / scale);
  return parse_period(
      fmt::format("{}{}{}", year, unit_name(form)[0], std::round(digits) - year * scale));
}

/// The year comes first if it can. 201040 is rather a week than the 20th of October.
DateOrder order_of_digits(const std::vector<std::string_view>& cells) {
  const auto all = [&](auto test) { return std::all_of(cells.begin(), cells.end(), test); };
  if (all([](std::string_view cell) { return cell >= "18" && cell < "22"; }))
    return DateOrder::year_first;
  for (const DateOrder order : {DateOrder::year_first, DateOrder::day_first}) {
    if (all([&](std::string_view cell) {
          return parse_time(cell, TimeForm::dates, order).has_value();
        }))
      return order;
  }
  return DateOrder::month_first;
}

/// Whether the numbers are times of that form, and reading them so makes a difference.
bool may_be_in_digits(const std::vector<std::string_view>& cells, TimeForm form,
                      bool named = false) {
  const DateOrder order =
      form == TimeForm::dates && named ? order_of_digits(cells) : DateOrder::year_first;
  std::set<double> offsets;
  std::set<double> parts;
  for (const std::string_view cell : cells) {
    const auto time = parse_time(cell, form, order);
    const auto number = parse_any_number(cell);
    if (!time || !number) return false;
    const double digits = std::round(*number < 2200 ? *number * 100 : *number);
    offsets.insert(digits - *time);
    parts.insert(std::fmod(digits, 100));
  }
  if (cells.empty() || parse_any_number(cells[0]) >= 2200) return offsets.size() > 1;
  // Decimal years spread over the year, and would soon pass the last month.
  return (form == TimeForm::months || named) && parts.size() > 2;
}

/// Whole numbers up to 366, of which some are too large for weeks.
bool holds_days_of_year(const Table& table, std::size_t column) {
  double last = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double day = glance(table, row, column).value_or(1);
    if (day < 1 || day > 366 || day != std::floor(day)) return false;
    last = std::max(last, day);
  }
  return last > 53;
}

}  // namespace

std::optional<double> parse_time(std::string_view text, TimeForm form, DateOrder order) {
  if (form == TimeForm::numbers) {  // pandas writes the difference of two dates as "3 days"
    return parse_number(text.substr(0, text.size() - (text.ends_with(" days") ? 5 : 0)));
  }
  const auto number = parse_any_number(text);
  if (form == TimeForm::dates) {
    if (!number) return parse_date(text, order);
    if (*number != std::floor(*number) || *number < 1 || *number > 1e14) return std::nullopt;
    return date_in_digits((text[0] == '0' ? "0" : "") + fmt::format("{:.0f}", *number), order);
  }
  auto period = number ? period_in_digits(*number, form) : parse_period(text);
  if (form == TimeForm::weeks && (!period || period->form != form))
    period = week_without_letter(text);
  return period && period->form == form ? std::optional(period->number) : std::nullopt;
}

bool holds_weeks_by_heading(const Table& table, std::size_t column) {
  return mentions_one_of(table.columns()[column], heading_words(TimeForm::weeks)) &&
         mostly(table, column,
                [](std::string_view cell) { return week_without_letter(cell).has_value(); });
}

TimeForm form_of_numbers(const Table& table, std::size_t column) {
  std::vector<std::string_view> cells;
  std::size_t first = 0;
  std::size_t long_dates = 0;
  std::size_t others = 0;
  for (std::size_t row = 0; row < table.rows() && cells.size() < times_looked_at; ++row) {
    if (table.missing(row, column)) continue;
    if (cells.empty()) first = row;
    const std::string_view cell = cells.emplace_back(table.cell(row, column));
    const double number = parse_any_number(cell).value_or(0);
    if (may_be_year_and_day(number)) continue;
    const bool date = number > 1e6 && (parse_time(cell, TimeForm::dates, DateOrder::day_first) ||
                                       parse_time(cell, TimeForm::dates, DateOrder::month_first));
    ++(date ? long_dates : others);
  }
  // Few long numbers are dates by chance. Among dates, the few that are not are faults to be named.
  if (long_dates > 3 * others) return TimeForm::dates;

  std::string readings;
  for (const TimeForm form : {TimeForm::dates, TimeForm::months, TimeForm::weeks}) {
    const bool named = mentions_one_of(table.columns()[column], heading_words(form));
    if (!may_be_in_digits(cells, form, named)) continue;
    if (named && (form != TimeForm::dates || !may_be_in_digits(cells, TimeForm::months))) {
      return form;
    }
    const double time = parse_time(cells[0], form, order_of_digits(cells)).value_or(0);
    const bool date = form == TimeForm::dates;
    readings +=
        fmt::format("{} (give --time-as {}), ", date ? date_text(time) : period_text({form, time}),
                    date ? "dates" : unit_name(form));
  }
  if (readings.empty()) return TimeForm::numbers;
  table.reject(first, column,
               "may mean " + readings + "or a plain number (give --time-as numbers)");
}

std::optional<TimeForm> form_of_columns(const Table& table, std::span<const std::size_t> columns) {
  const auto named = [&](std::size_t i, std::string_view words) {
    return mentions_one_of(table.columns()[columns[i]], words);
  };
  if (columns.size() == 2 && holds_dates(table, columns[0])) return TimeForm::dates;
  if (columns.size() < 2 || columns.size() > 3 || !named(0, " year yr ")) return std::nullopt;
  if (columns.size() == 3) {
    const bool date = named(1, heading_words(TimeForm::months)) && named(2, " day ");
    return date ? std::optional(TimeForm::dates) : std::nullopt;
  }
  for (const TimeForm form :
       {TimeForm::weeks, TimeForm::months, TimeForm::quarters, TimeForm::dates}) {
    if (named(1, heading_words(form))) return form;
  }
  return holds_days_of_year(table, columns[1]) ? std::optional(TimeForm::dates) : std::nullopt;
}

std::string joined_time(const Table& table, std::size_t row, std::span<const std::size_t> columns,
                        TimeForm form) {
  // pandas writes 2023.0 in a column with gaps.
  const auto part = [&](std::size_t i) {
    const std::string_view cell = table.cell(row, columns[i]);
    return cell.ends_with(".0") ? cell.substr(0, cell.size() - 2) : cell;
  };
  if (columns.size() == 3) return fmt::format("{}-{}-{}", part(0), part(1), part(2));
  const bool numbered = parse_number(part(1)).has_value();
  if (form == TimeForm::dates) {
    return numbered ? fmt::format("{}{:0>3}", part(0), part(1))
                    : fmt::format("{} {}", part(0), part(1));
  }
  return fmt::format("{}-{}{}", part(0), unit_name(form).substr(0, numbered ? 1 : 0), part(1));
}

bool spell_a_time(const Table& table, std::span<const std::size_t> columns) {
  const auto form = form_of_columns(table, columns);
  return form && parse_time(joined_time(table, 0, columns, *form), *form, DateOrder::day_first);
}

std::vector<std::size_t> calendar_columns(const Table& table) {
  const auto find = [&](auto test) -> std::optional<std::size_t> {
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (test(column)) return column;
    }
    return std::nullopt;
  };
  const auto named = [&](std::string_view words) {
    return find([&](std::size_t column) { return named_one_of(table.columns()[column], words); });
  };
  const auto clock = find([&](std::size_t column) {
    return mostly(table, column, [](std::string_view cell) {
      return is_date_and_clock("2000-01-01", std::string(cell));
    });
  });
  if (clock) {
    const auto date = find([&](std::size_t column) { return holds_dates(table, column); });
    if (date) return {*date, *clock};
  }
  const auto year = named(" year yr ");
  const auto month = named(" month mon ");
  const auto day = named(" day ");
  if (!year) return {};
  std::vector<std::vector<std::size_t>> choices;
  if (month && day) choices.push_back({*year, *month, *day});
  for (const auto& part : {named(" doy yday day_of_year dayofyear julian julian_day jday "),
                           named(" week wk isoweek epiweek "), month, named(" quarter qtr ")}) {
    if (part) choices.push_back({*year, *part});
  }
  for (const std::vector<std::size_t>& columns : choices) {
    if (spell_a_time(table, columns)) return columns;
  }
  return {};
}

}  // namespace bracon
