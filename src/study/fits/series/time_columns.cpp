#include "study/fits/series/time_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "bracon/table/times.hpp"
#include "study/fits/series/option_text.hpp"

namespace bracon::study {
namespace {

std::vector<std::size_t> named_time_columns(const Table& table, const std::string& option) {
  if (table.find_column(option)) return {table.column(option)};
  std::vector<std::size_t> columns;
  for (const std::string& name : comma_separated(option)) columns.push_back(table.column(name));
  return columns;
}

/// The columns of the surest kind that the table has.
std::vector<std::size_t> likely_time_columns(const Table& table) {
  const auto name = [&](std::size_t column) -> const std::string& {
    return table.columns()[column];
  };
  const std::array<std::function<bool(std::size_t)>, 3> kinds{
      [&](std::size_t column) {
        return names_time(name(column)) ||
               (holds_dates(table, column) && mostly(table, column, has_full_year));
      },
      [&](std::size_t column) {
        return holds_dates(table, column) || holds_periods(table, column);
      },
      [&](std::size_t column) {
        return mentions_time(name(column)) && table.holds_values(column);
      }};
  std::vector<std::size_t> found;
  for (std::size_t kind = 0; kind < kinds.size() && found.empty(); ++kind) {
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (kinds[kind](column)) found.push_back(column);
    }
  }
  return found;
}

/// Names down the side, and more times along the top than there are rows.
void refuse_times_across(const Table& table, const SeriesOptions& options) {
  const std::size_t width = table.columns().size();
  std::size_t first = 0;
  while (first < width && !table.holds_values(first)) ++first;
  if (first == 0 || width < first + std::max<std::size_t>(3, table.rows() + 1)) return;
  std::vector<double> numbers;
  for (std::size_t column = first; column < width; ++column) {
    std::string_view top = table.has_header() ? table.columns()[column] : table.cell(0, column);
    if (top.starts_with('X')) top.remove_prefix(1);  // as R has it
    if (const auto number = parse_any_number(top)) {
      numbers.push_back(*number);
    } else if (!parse_period(top) && !parse_date(top, DateOrder::day_first) &&
               !parse_date(top, DateOrder::month_first)) {
      return;
    }
  }
  const bool times = numbers.empty() || (numbers.size() == width - first &&
                                         std::is_sorted(numbers.begin(), numbers.end()));
  if (!times || (!table.has_header() && !options.time.empty())) return;
  throw InputError(table.name() +
                   ": the times seem to run along a row; transpose the table, so that each time "
                   "has a row");
}

}  // namespace

std::string time_option(const Table& table, std::span<const std::size_t> columns) {
  std::string keys;
  for (const std::size_t column : columns)
    keys += (keys.empty() ? "" : ",") + column_key(table, column);
  return "--time " + shell_word(keys);
}

std::vector<std::size_t> choose_time_columns(const Table& table, const SeriesOptions& options,
                                             std::vector<std::string>& notes) {
  refuse_times_across(table, options);
  if (!options.time.empty()) return named_time_columns(table, options.time);
  std::vector<std::size_t> found = likely_time_columns(table);
  std::vector<std::size_t> calendar = calendar_columns(table);
  const auto of_calendar = [&](std::size_t column) {
    return std::find(calendar.begin(), calendar.end(), column) != calendar.end();
  };
  if (found.size() == 1) return found;
  if (!calendar.empty() && std::all_of(found.begin(), found.end(), of_calendar)) return calendar;
  if (found.empty() && !table.has_header()) {
    notes.push_back(table.name() + ": took the first column for the times");
    return {0};
  }
  std::erase_if(found, of_calendar);
  throw InputError(
      fmt::format("{}: choose the column of times with --time: {}{}", table.name(),
                  found.empty() ? quoted_list(table.columns()) : column_list(table, found),
                  calendar.empty() ? "" : "; or give " + time_option(table, calendar)));
}

}  // namespace bracon::study
