#include "bracon/table/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/columns.hpp"
#include "table/sample.hpp"

namespace bracon {
namespace {

/// "In bed", "in_bed" and "in.bed" are one name.
std::string loose_name(std::string_view name) {
  std::string loose = lower_case(trimmed(name));
  std::erase_if(loose, [](char c) { return c == ' ' || c == '_' || c == '.' || c == '\n'; });
  return loose;
}

std::string why_no_number(const Table& table, std::string_view cell) {
  if (parse_percentage(cell)) return "is a percentage; give the number itself, without the % sign";
  if (parse_count_and_share(cell)) return "holds two numbers; give each a column of its own";
  if (cell == uncalculated_formula) {
    return "is a formula whose value was not saved; recalculate the workbook in a spreadsheet "
           "program, and save it";
  }
  if (parse_date(cell, DateOrder::day_first) || parse_date(cell, DateOrder::month_first) ||
      parse_period(cell)) {
    return "is not a number but a date; spreadsheets make dates of classes such as 5-9, unless "
           "the cells are formatted as text";
  }
  return "is not a number; correct it, or write NA for a missing value" +
         (table.options().advise_options && cell.size() < 12 && !parse_range(cell)
              ? "; if that is what it stands for, give --missing=" + shell_word(cell)
              : "");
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
  for (std::size_t i = 0; i < columns_.size() && !has_header_ && options_.advise_options; ++i) {
    if (cell(0, i) != column_name) continue;
    throw InputError(
        fmt::format("{}: {} was read as data; if this line names the columns, give --header",
                    place(0), in_quotes(column_name)));
  }
  const std::string guess = did_you_mean(column_name, columns_);
  throw InputError(fmt::format("{}: there is no column {}{}", name_, in_quotes(column_name),
                               guess.empty() ? "; choose " + quoted_list(columns_) : guess));
}

std::string_view Table::unit(std::size_t column) const {
  return column < units_.size() ? units_[column] : std::string_view();
}

std::string_view Table::cell(std::size_t row, std::size_t column) const {
  if (column < label_rows_.size() && !label_rows_[column].empty()) row = label_rows_[column][row];
  if (column >= rows_[row].cells) return {};
  const std::size_t index = rows_[row].first_cell + column;
  return std::string_view(text_).substr(cell_ends_[index],
                                        cell_ends_[index + 1] - cell_ends_[index]);
}

bool Table::missing(std::size_t row, std::size_t column) const {
  const std::string_view text = cell(row, column);
  if (is_missing_cell(text)) return true;
  const auto among = [](const auto& codes, const auto& code) {
    return std::find(codes.begin(), codes.end(), code) != codes.end();
  };
  return (among(options_.missing, text) && text != "none") ||
         (!missing_numbers_.empty() && among(missing_numbers_, parse_any_number(text)));
}

std::optional<double> Table::number(std::size_t row, std::size_t column) const {
  if (missing(row, column)) return std::nullopt;
  return number_in(cell(row, column), row, column);
}

std::optional<double> Table::percentage(std::size_t row, std::size_t column) const {
  if (missing(row, column)) return std::nullopt;
  const auto figures = percentage_figures(cell(row, column));
  if (figures) return number_in(*figures, row, column);
  if (number(row, column) != 0) {
    reject(row, column, "has no % sign, unlike the cells around it; write them all alike");
  }
  return 0;
}

double Table::number_in(std::string_view text, std::size_t row, std::size_t column) const {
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
  if (!value) reject(row, column, why_no_number(*this, cell(row, column)));
  if (std::isinf(*value)) reject(row, column, "is not a finite number");
  return *value;
}

bool Table::holds_values(std::size_t column) const { return mostly(*this, column, is_value_cell); }

std::optional<Table> Table::filled_down(std::size_t column) const {
  if (cell(0, column).empty()) return std::nullopt;
  std::set<std::string_view> labels;
  std::vector<std::uint32_t> label_rows;
  for (std::uint32_t row = 0; row < rows(); ++row) {
    const std::string_view label = cell(row, column);
    if (!label.empty() && !labels.insert(label).second) return std::nullopt;
    label_rows.push_back(label.empty() ? label_rows.back() : row);
  }
  if (labels.size() < 2 || 2 * labels.size() > rows()) return std::nullopt;
  Table filled = *this;
  filled.label_rows_.resize(columns_.size());
  filled.label_rows_[column] = std::move(label_rows);
  filled.notes_.push_back(
      fmt::format("{}: took each label in column {} to hold for the blank cells below it", name_,
                  in_quotes(columns_[column])));
  return filled;
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}:{}", name_, rows_[row].line);
}

void Table::reject(std::size_t row, std::size_t column, std::string_view complaint) const {
  throw InputError(fmt::format("{}: {} in column {} {}", place(row), in_quotes(cell(row, column)),
                               in_quotes(columns_[column]), complaint));
}

}  // namespace bracon
