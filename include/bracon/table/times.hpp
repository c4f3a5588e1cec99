#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

/// Whether most filled cells near the top of the column are dates.
bool holds_dates(const Table& table, std::size_t column);

/// A column of numbers, or of dates that are read as days since 1970-01-01.
class TimeColumn {
 public:
  /// Without an `order`, the column must show it. Throws InputError.
  TimeColumn(const Table& table, std::size_t column, std::optional<DateOrder> order);

  bool dates() const { return dates_; }
  /// Nothing if the cell is missing. Throws InputError if it is no time.
  std::optional<double> at(std::size_t row) const;
  /// A time written as those of the column are.
  std::optional<double> parse(std::string_view text) const;

 private:
  const Table& table_;
  std::size_t column_;
  bool dates_;
  DateOrder order_ = DateOrder::day_first;
};

}  // namespace bracon
