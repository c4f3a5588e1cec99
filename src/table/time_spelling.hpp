// Times that are written as plain numbers, or spread over several columns.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

/// A time of that form, which may also be written as a number: 20240531, 240531 or 2024152 for a
/// date, 202347 or 2023.47 for a week, and likewise for a month or a quarter.
std::optional<double> parse_time(std::string_view text, TimeForm form, DateOrder order);

/// 2023-07 under "week" is no month.
bool holds_weeks_by_heading(const Table& table, std::size_t column);

/// What a column of numbers stands for. Throws InputError where several forms are plausible.
TimeForm form_of_numbers(const Table& table, std::size_t column);

/// Nothing if the columns do not spell a time together.
std::optional<TimeForm> form_of_columns(const Table& table, std::span<const std::size_t> columns);

/// Their cells as one text for `parse_time`.
std::string joined_time(const Table& table, std::size_t row, std::span<const std::size_t> columns,
                        TimeForm form);

}  // namespace bracon
