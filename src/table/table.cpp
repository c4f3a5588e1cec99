#include "bracon/table/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "table/layout.hpp"

namespace bracon {
namespace {

/// "In bed", "in_bed" and "in.bed" are one name.
std::string loose_name(std::string_view name) {
  std::string loose = lower_case(trimmed(name));
  std::erase_if(loose, [](char c) { return c == ' ' || c == '_' || c == '.' || c == '\n'; });
  return loose;
}

}  // namespace

std::optional<std::size_t> Table::find_column(std::string_view column_name) const {
  const std::string loose = loose_name(column_name);
  for (const bool exact : {true, false}) {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (exact ? columns_[i] != column_name : loose_name(columns_[i]) != loose) continue;
      if (found) {
        throw InputError(fmt::format("{}: columns {} and {} are both called {}; rename one", name_,
                                     *found + 1, i + 1, in_quotes(column_name)));
      }
      found = i;
    }
    if (found) return found;
  }
  return std::nullopt;
}

std::size_t Table::column(std::string_view column_name) const {
  if (const auto found = find_column(column_name)) return *found;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (column_name == std::to_string(i + 1)) return i;
  }
  const std::string guess = did_you_mean(column_name, columns_);
  throw InputError(fmt::format("{}: there is no column {}{}", name_, in_quotes(column_name),
                               guess.empty() ? "; choose " + quoted_list(columns_) : guess));
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  if (column >= rows_[row].cells) return {};
  const std::size_t index = rows_[row].first_cell + column;
  return std::string_view(text_).substr(cell_ends_[index],
                                        cell_ends_[index + 1] - cell_ends_[index]);
}

bool Table::missing(std::size_t row, std::size_t column) const {
  return is_missing_cell(cell(row, column));
}

std::optional<double> Table::number(std::size_t row, std::size_t column) const {
  const std::string_view text = cell(row, column);
  if (is_missing_cell(text)) return std::nullopt;
  const char mark = decimal_marks_[column];
  auto value = parse_number(text, mark == ',' ? ',' : '.');
  if (mark == '\0' && text.find_first_of(".,") != std::string_view::npos) {
    const auto with_comma = parse_number(text, ',');
    const bool doubt = separator_ == ';' || text.find(',') != std::string_view::npos;
    if (value && with_comma && doubt) {
      reject(row, column,
             fmt::format("may mean {} or {}; write it without a thousands separator, or with "
                         "another number of decimals",
                         *value, *with_comma));
    }
    if (!value) value = with_comma;
  }
  if (!value) reject(row, column, "is not a number; correct it, or write NA for a missing value");
  if (std::isinf(*value)) reject(row, column, "is not a finite number");
  return value;
}

bool Table::holds_values(std::size_t column) const {
  constexpr std::size_t enough = 1000;
  std::size_t filled = 0;
  std::size_t values = 0;
  for (std::size_t row = 0; row < rows() && filled < enough; ++row) {
    if (missing(row, column)) continue;
    ++filled;
    if (is_value_cell(cell(row, column))) ++values;
  }
  return values > 0 && 2 * values >= filled;
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}:{}", name_, rows_[row].line);
}

void Table::reject(std::size_t row, std::size_t column, std::string_view complaint) const {
  throw InputError(fmt::format("{}: {} in column {} {}", place(row), in_quotes(cell(row, column)),
                               in_quotes(columns_[column]), complaint));
}

}  // namespace bracon
