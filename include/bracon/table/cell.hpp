// What the text of one cell can mean.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bracon {

/// Blank, NA, N/A, NaN, NULL, #N/A or a lone full stop, in any letter case.
bool is_missing_cell(std::string_view cell);

/// With full-width digits and signs, and the typographic minus and dash, as their ASCII forms.
std::string ascii_figures(std::string_view cell);

/// The number that the text spells, which may be infinite. The other of '.' and ',' than
/// `decimal_mark` may set off groups of three digits.
std::optional<double> parse_number(std::string_view cell, char decimal_mark = '.');

/// The counts from `low` to `high`, both included.
struct CellRange {
  double low;
  double high;  ///< infinite for an open class
};

/// "5+", ">=5", ">4", "5 or more", or "10-19". A lone number is not a range.
std::optional<CellRange> parse_range(std::string_view cell);

/// Which comes first in a date such as 01/02/2024.
enum class DateOrder : std::uint8_t { day_first, month_first };

/// Days since 1970-01-01, with the time of day as a fraction.
std::optional<double> parse_date(std::string_view cell, DateOrder order);

/// The inverse, as 2024-01-31 or 2024-01-31T12:30:00.
std::string date_text(double days);

}  // namespace bracon
