#include "bracon/table/times.hpp"

#include <fmt/core.h>

namespace bracon {
namespace {

/// The first date that can be read in one way only decides for the column.
DateOrder shown_order(const Table& table, std::size_t column) {
  std::optional<std::size_t> doubtful;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto day_first = parse_date(table.cell(row, column), DateOrder::day_first);
    const auto month_first = parse_date(table.cell(row, column), DateOrder::month_first);
    if (day_first == month_first) continue;
    if (!month_first) return DateOrder::day_first;
    if (!day_first) return DateOrder::month_first;
    if (!doubtful) doubtful = row;
  }
  if (doubtful) {
    const std::string_view cell = table.cell(*doubtful, column);
    table.reject(*doubtful, column,
                 fmt::format("may mean {} or {}; give --date-order day-first or month-first",
                             date_text(parse_date(cell, DateOrder::day_first).value()),
                             date_text(parse_date(cell, DateOrder::month_first).value())));
  }
  return DateOrder::day_first;
}

}  // namespace

bool holds_dates(const Table& table, std::size_t column) {
  int balance = 0;
  for (std::size_t row = 0; row < table.rows() && row < 1000; ++row) {
    const std::string_view cell = table.cell(row, column);
    if (is_missing_cell(cell)) continue;
    const bool date =
        parse_date(cell, DateOrder::day_first) || parse_date(cell, DateOrder::month_first);
    balance += date ? 1 : -1;
  }
  return balance > 0;
}

TimeColumn::TimeColumn(const Table& table, std::size_t column, std::optional<DateOrder> order)
    : table_(table), column_(column), dates_(holds_dates(table, column)) {
  if (dates_) order_ = order ? *order : shown_order(table, column);
}

std::optional<double> TimeColumn::at(std::size_t row) const {
  if (table_.missing(row, column_)) return std::nullopt;
  const std::string_view cell = table_.cell(row, column_);
  const bool number = !dates_ && (parse_number(cell, '.') || parse_number(cell, ','));
  const auto time = number ? table_.number(row, column_) : parse(cell);
  if (!time) {
    table_.reject(row, column_,
                  dates_ ? "is not a date like the others; write it as 2024-01-31"
                         : "is not a time; write all times as numbers, or all as dates such as "
                           "2024-01-31");
  }
  return time;
}

std::optional<double> TimeColumn::parse(std::string_view text) const {
  return dates_ ? parse_date(text, order_) : parse_number(text);
}

}  // namespace bracon
