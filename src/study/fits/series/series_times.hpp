// What the order of a table's times says.
#pragma once

#include <cstddef>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "bracon/study/series_fit.hpp"
#include "bracon/table/times.hpp"

namespace bracon::study {

struct TimedRow {
  std::size_t row;
  double time;
};

/// Reverses rows that mostly run from the latest time to the earliest.
void put_earliest_first(std::vector<TimedRow>& rows);

/// Adds the period each time that the times start again, as weeks do after 52.
void unwrap_times(std::vector<TimedRow>& rows, double period);

/// Of one series, in the table's order. Throws InputError if the times evidently start again, and
/// otherwise returns a warning if they run back or repeat for a reason, or nothing.
std::string validate_times(const Table& table, const SeriesOptions& options,
                           const TimeColumn& times, std::span<const std::size_t> columns,
                           const std::vector<TimedRow>& rows);

/// Adds a warning if plain numbers seem to be dates or times of day in a spelling that is not read.
void warn_of_digits(const Table& table, std::size_t column, const std::vector<TimedRow>& rows,
                    std::vector<std::string>& notes);

/// `check_for_codes` for times, which may be negative and far apart.
void check_time_codes(const Table& table, std::size_t column, const std::vector<TimedRow>& rows,
                      std::vector<std::string>& notes);

/// A warning if the times repeat while a column that is not `used` runs on within them, or nothing.
std::string finer_times(const Table& table, std::span<const std::size_t> columns,
                        const std::set<std::size_t>& used, const std::vector<TimedRow>& rows);

/// Adds a warning for each column, but those `used`, that divides the rows into several series.
void warn_of_groups(const Table& table, const std::set<std::size_t>& used,
                    const std::vector<TimedRow>& rows, std::vector<std::string>& notes);

}  // namespace bracon::study
