#include "bracon/table/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/column_names.hpp"

namespace bracon {
namespace {

constexpr std::size_t rows_looked_at = 1000;

}  // namespace

std::vector<std::size_t> all_rows(const Table& table) {
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::optional<double> glance(const Table& table, std::size_t row, std::size_t column) {
  if (table.missing(row, column)) return std::nullopt;
  const std::string_view cell = table.cell(row, column);
  if (const auto number = parse_any_number(cell)) return number;
  if (const auto range = parse_range(cell)) return range->low;
  if (const auto both = parse_count_and_share(cell)) return both->count;
  return parse_percentage(cell);
}

bool mostly(const Table& table, std::size_t column, bool (*test)(std::string_view cell)) {
  std::size_t filled = 0;
  std::size_t passed = 0;
  for (std::size_t row = 0; row < table.rows() && filled < rows_looked_at; ++row) {
    if (table.missing(row, column)) continue;
    ++filled;
    if (test(table.cell(row, column))) ++passed;
  }
  return passed > 0 && 2 * passed >= filled;
}

bool holds_numbers(const Table& table, std::size_t column) {
  return mostly(table, column, [](std::string_view cell) {
    return parse_any_number(cell) || parse_range(cell) || is_failed_formula(cell);
  });
}

bool holds_percentages(const Table& table, std::size_t column) {
  return mostly(table, column,
                [](std::string_view cell) { return parse_percentage(cell).has_value(); });
}

bool is_row_index(const Table& table, std::size_t column) {
  const std::string& name = table.columns()[column];
  const bool unnamed = table.has_header() && column == 0 && name == "column 1";
  // read.csv calls the row names of write.csv "X", and readr "...1".
  const bool from_r = (name == "X" || name.starts_with("X.")) && column <= 2 &&
                      table.columns().size() > column + 1 && !table.find_column("y") &&
                      (column == 0 ? table.cell(0, 0) == "1" : is_row_index(table, column - 1));
  if (!unnamed && !from_r && !name.starts_with("Unnamed: ") &&
      !named_one_of(name, " ...1 index level_0 rownames row.names rowname # ")) {
    return false;
  }
  std::set<std::string_view> seen;
  for (std::size_t row = 0; row < std::min(table.rows(), rows_looked_at); ++row) {
    // Frames that pandas has joined each count from 0.
    if (table.cell(row, column) == "0" && row > 1 && table.cell(row - 1, column) != "0" &&
        table.cell(1, column) == "1") {
      seen.clear();
    }
    if (!seen.insert(table.cell(row, column)).second) return false;
  }
  return true;
}

std::vector<std::string> levels_of(const Table& table, std::size_t column,
                                   std::span<const std::size_t> rows, std::size_t limit) {
  std::vector<std::string> levels;
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < rows.size() && levels.size() < limit; ++i) {
    const std::string_view cell = table.cell(rows[i], column);
    if (!cell.empty() && seen.insert(cell).second) levels.emplace_back(cell);
  }
  return levels;
}

bool holds_groups(const Table& table, std::size_t column, std::span<const std::size_t> rows) {
  const std::string& name = table.columns()[column];
  if (mentions_one_of(name, " note notes comment comments remark remarks ")) return false;
  const std::size_t levels = levels_of(table, column, rows).size();
  if (levels < 2 || levels >= 1000 || 2 * levels > rows.size()) return false;
  if (names_group(name) || !holds_numbers(table, column)) return true;
  std::size_t blocks = 1;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (table.cell(rows[i], column) != table.cell(rows[i - 1], column)) ++blocks;
  }
  return blocks == levels && 3 * levels <= rows.size();
}

std::string shell_word(std::string_view text) {
  std::string shown = printable(text);
  const bool plain = std::all_of(shown.begin(), shown.end(), [](char c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') ||
           std::string_view("_-+=.,/:%").find(c) != std::string_view::npos;
  });
  if (plain && !shown.empty()) return shown;
  std::string word = "'";
  for (const char c : shown) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::string column_key(const Table& table, std::size_t column) {
  const std::vector<std::string>& names = table.columns();
  const std::string& name = names[column];
  const bool usable = std::count(names.begin(), names.end(), name) == 1 &&
                      printable(name, 60) == name && name[0] != '-' &&
                      name.find('=') == std::string::npos;
  return usable ? name : std::to_string(column + 1);
}

std::string column_option(std::string_view option, const Table& table, std::size_t column) {
  return fmt::format("{} {}", option, shell_word(column_key(table, column)));
}

std::string column_list(const Table& table, std::span<const std::size_t> columns,
                        std::string_view conjunction) {
  std::vector<std::string> names(columns.size());
  std::transform(columns.begin(), columns.end(), names.begin(),
                 [&](std::size_t column) { return table.columns()[column]; });
  return quoted_list(names, conjunction);
}

}  // namespace bracon
