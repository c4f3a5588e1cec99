#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

/// Whether most filled cells near the top of the column are dates.
bool holds_dates(const Table& table, std::size_t column);
/// The same for weeks, months or quarters, such as 2023-W47.
bool holds_periods(const Table& table, std::size_t column);

/// Whether these columns, in this order, are the parts of a time.
bool spell_a_time(const Table& table, std::span<const std::size_t> columns);
/// The columns that spell a time together, such as year and week; empty if there are none.
std::vector<std::size_t> calendar_columns(const Table& table);

/// A column of numbers; or of dates, weeks, months or quarters, which count from the start of 1970.
class TimeColumn {
 public:
  /// Without an `order`, the column must show it. Throws InputError.
  TimeColumn(const Table& table, std::size_t column, std::optional<DateOrder> order);
  /// Several columns are a year with its quarter, month (and day), week or day; or a date with
  /// its time of day. `form` says what numbers such as 202307 are, where the table leaves a doubt.
  TimeColumn(const Table& table, std::vector<std::size_t> columns, std::optional<DateOrder> order,
             std::optional<TimeForm> form);

  TimeForm form() const { return form_; }
  bool dates() const { return form_ == TimeForm::dates; }
  /// Nothing if the cell is missing. Throws InputError if it is no time.
  std::optional<double> at(std::size_t row) const;
  /// A time written as those of the column are.
  std::optional<double> parse(std::string_view text) const;
  /// A time that `at` gave, as 2024-01-31, 2023-W47 or 12.5.
  std::string text(double time) const;

 private:
  std::optional<std::string> spelling(std::size_t row) const;
  void find_century();
  void check_months() const;

  const Table& table_;
  std::vector<std::size_t> columns_;
  TimeForm form_ = TimeForm::numbers;
  DateOrder order_ = DateOrder::day_first;
  /// With years of two digits, the time after which the century is the one before.
  double last_century_after_ = std::numeric_limits<double>::infinity();
};

}  // namespace bracon
