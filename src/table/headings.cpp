#include "table/headings.hpp"

#include <cmath>
#include <set>

#include "bracon/table/cell.hpp"

namespace bracon {
namespace {

/// One cell of the first row, against the numbers below it.
struct ColumnTop {
  std::optional<double> number;  ///< none for a date
  double largest_below = 0;
  bool years_below = false;
  bool quoted_alone = false;
};

bool is_year(double value) { return value >= 1800 && value <= 2200 && value == std::floor(value); }

/// Of the columns that start with a value, and go on with numbers.
std::vector<ColumnTop> column_tops(std::span<const SampleRow> rows) {
  std::vector<ColumnTop> tops;
  const SampleRow& first = rows[0];
  for (std::size_t column = 0; column < first.width(); ++column) {
    if (first.kinds[column] != SampleRow::Kind::value) continue;
    ColumnTop top{.number = parse_any_number(first.fields.cells[column]),
                  .quoted_alone = first.fields.quoted(column)};
    std::size_t numbers = 0;
    for (const SampleRow& row : rows.subspan(1)) {
      if (column >= row.width()) continue;
      const auto number = parse_any_number(row.fields.cells[column]);
      if (!number) continue;
      ++numbers;
      top.largest_below = std::max(top.largest_below, *number);
      top.years_below = top.years_below || (*number >= 1800 && *number <= 2200);
      top.quoted_alone = top.quoted_alone && !row.fields.quoted(column);
    }
    const std::string& cell = first.fields.cells[column];
    // A class may lead numbers, and a thousands separator needs its quotes.
    if (numbers == 0 || parse_range(cell) || is_failed_formula(cell)) return {};
    if (cell.find(',') != std::string::npos) top.quoted_alone = false;
    tops.push_back(top);
  }
  return tops;
}

/// pandas calls columns without names 0, 1, ...
bool counts_from_zero(const std::vector<ColumnTop>& tops) {
  for (std::size_t i = 0; i < tops.size(); ++i) {
    if (tops[i].number != static_cast<double>(i)) return false;
  }
  return true;
}

}  // namespace

FirstRow judge_first_row(std::span<const SampleRow> rows) {
  if (rows.size() < 3) return FirstRow::data;
  const std::vector<ColumnTop> tops = column_tops(rows);
  if (tops.empty()) return FirstRow::data;
  const auto all = [&](auto test) { return std::all_of(tops.begin(), tops.end(), test); };
  if (all([](const ColumnTop& top) { return !top.number || top.quoted_alone; })) {
    return FirstRow::heading;
  }
  // Above an index, a gap.
  const bool indexed = rows[0].fields.cells[0].empty() &&
                       std::none_of(rows.begin() + 1, rows.end(), [](const SampleRow& row) {
                         return row.width() == 0 || row.fields.cells[0].empty();
                       });
  if (counts_from_zero(tops)) return indexed ? FirstRow::heading : FirstRow::doubtful;

  std::set<double> different;
  for (const ColumnTop& top : tops) different.insert(top.number.value_or(0));
  if (different.size() < tops.size()) return FirstRow::data;
  if (all([](const ColumnTop& top) {
        return is_year(top.number.value_or(0)) && !top.years_below;
      })) {
    return indexed || tops.size() > 1 || tops[0].largest_below < 200 ? FirstRow::heading
                                                                     : FirstRow::doubtful;
  }
  const double margin = tops.size() > 1 ? 1 : 3;
  const bool outlying =
      all([&](const ColumnTop& top) { return top.number > margin * top.largest_below; });
  const bool rising = tops.size() > 2 && std::is_sorted(tops.begin(), tops.end(),
                                                        [](const ColumnTop& a, const ColumnTop& b) {
                                                          return a.number < b.number;
                                                        });
  return indexed || outlying || rising ? FirstRow::doubtful : FirstRow::data;
}

RowNames find_row_names(const SampleRow& header, std::span<const SampleRow> rows, char separator) {
  std::set<std::string_view> names;
  std::size_t full = 0;
  bool quoted = header.fields.quoted(0);
  for (const SampleRow& row : rows) {
    if (row.width() == 0 || !names.insert(row.fields.cells[0]).second) return RowNames::none;
    if (row.width() == header.width() + 1) ++full;
    quoted = quoted && row.fields.quoted(0);
  }
  if (2 * full <= rows.size()) return RowNames::none;
  if (quoted || (rows[0].fields.quoted(0) && rows[0].fields.cells[0] == "1"))
    return RowNames::evident;
  // Unquoted, one word may be a title, and an extra comma a decimal mark. R counts from 1; pandas
  // counts from 0, and leaves out the heading only when it prints.
  const bool as_written = separator == runs_of_spaces || (separator != ',' && !names.contains("0"));
  const bool likely = header.width() > 1 && as_written && full == rows.size() && full > 2;
  return likely ? RowNames::likely : RowNames::none;
}

}  // namespace bracon
