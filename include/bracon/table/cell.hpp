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

/// With whichever decimal mark fits, the point first: for a look at a cell, not for its value.
std::optional<double> parse_any_number(std::string_view cell);

/// The text before the sign of "5%" or "0,5 %".
std::optional<std::string_view> percentage_figures(std::string_view cell);
/// 5 for "5%", as `parse_any_number` reads it.
std::optional<double> parse_percentage(std::string_view cell);

struct CountAndShare {
  double count;
  double share;
};

/// "40 (43.0)" or "40 (43%)".
std::optional<CountAndShare> parse_count_and_share(std::string_view cell);

/// Stands for a workbook's formula whose value was not saved with it.
inline constexpr std::string_view uncalculated_formula = "#FORMULA!";

/// Whether the text starts with that, or with a spreadsheet's error such as #DIV/0!.
bool is_failed_formula(std::string_view cell);

/// The counts from `low` to `high`, both included.
struct CellRange {
  double low;
  double high;  ///< infinite for an open class
};

/// "5+", ">=5", ">4", "5 or more", "<5", "10-19" or "(0,5]". A lone number is not a range.
std::optional<CellRange> parse_range(std::string_view cell);

/// Which comes first in a date such as 01/02/2024.
enum class DateOrder : std::uint8_t { day_first, month_first, year_first };

/// Days since 1970-01-01, with the time of day as a fraction. A year of two digits lies between
/// 1969 and 2068; only such a year can come first by the `order`.
std::optional<double> parse_date(std::string_view cell, DateOrder order);

/// The inverse, as 2024-01-31 or 2024-01-31T12:30:00.
std::string date_text(double days);

/// Whether four digits stand together.
bool has_full_year(std::string_view cell);

/// How times are written, and so their unit.
enum class TimeForm : std::uint8_t { numbers, dates, weeks, months, quarters };

/// "days" for dates, "weeks" and so on; empty for numbers.
std::string_view unit_name(TimeForm form);

struct Period {
  TimeForm form;  ///< weeks, months or quarters
  double number;  ///< of them since the first of 1970
};

/// An ISO week (2023-W47), a month (2023-07, 7/2023, Jul 2023, Jul-23) or a quarter (2023Q3).
std::optional<Period> parse_period(std::string_view cell);

/// The inverse, as 2023-W47, 2023-07 or 2023-Q3.
std::string period_text(const Period& period);

}  // namespace bracon
