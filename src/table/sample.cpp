#include "table/sample.hpp"

#include <map>
#include <utility>

#include "bracon/table/cell.hpp"

namespace bracon {
namespace {

constexpr std::size_t sample_rows = 300;

bool is_date_cell(std::string_view cell) {
  return parse_date(cell, DateOrder::day_first) || parse_date(cell, DateOrder::month_first) ||
         parse_date(cell, DateOrder::year_first);
}

/// "May 2023" and "5%" are as likely to be titles or headings, unless their column has more.
bool is_value_on_its_own(std::string_view cell) {
  return parse_any_number(cell) || parse_range(cell) || is_failed_formula(cell) ||
         (has_full_year(cell) && is_date_cell(cell));
}

}  // namespace

bool is_value_cell(std::string_view cell) {
  if (is_failed_formula(cell)) return true;
  return parse_any_number(cell) || parse_range(cell) || is_date_cell(cell) || parse_period(cell) ||
         parse_percentage(cell) || parse_count_and_share(cell);
}

std::vector<SampleRow> sample_of(std::string_view text, char separator, bool joins_parts) {
  using Kind = SampleRow::Kind;
  std::vector<SampleRow> sample;
  std::map<std::size_t, std::vector<std::size_t>> lone_values;  // the rows, by column
  FieldReader reader(text, separator, joins_parts);
  SampleRow row;
  while (sample.size() < sample_rows && reader.next(row.fields)) {
    if (row.fields.comment) {
      row.comment_above = row.fields.cells[0];
      continue;
    }
    for (const std::string& cell : row.fields.cells) {
      const Kind kind = is_missing_cell(cell)       ? Kind::missing
                        : is_value_on_its_own(cell) ? Kind::value
                                                    : Kind::text;
      if (kind == Kind::text && is_value_cell(cell))
        lone_values[row.width()].push_back(sample.size());
      row.kinds.push_back(kind);
    }
    sample.push_back(std::exchange(row, {}));
  }
  for (const auto& [column, rows] : lone_values) {
    if (rows.size() == 1) continue;
    for (const std::size_t i : rows) sample[i].kinds[column] = Kind::value;
  }
  return sample;
}

}  // namespace bracon
