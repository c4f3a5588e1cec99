#include "table/fields.hpp"

#include <algorithm>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

bool is_date_and_clock(const std::string& date, const std::string& clock) {
  return clock.find(':') != std::string::npos &&
         parse_date(date + ' ' + clock, DateOrder::day_first);
}

bool are_parts_of_one_value(const std::string& first, const std::string& second) {
  return is_date_and_clock(first, second) ||
         (second.starts_with('(') && parse_count_and_share(first + second));
}

bool FieldReader::next(Fields& fields) {
  for (std::uint32_t gap = 0; !rest_.empty(); ++gap) {
    std::vector<std::string> cells = std::move(fields.cells);  // keeps its memory
    cells.clear();
    fields = {.cells = std::move(cells), .line = line_, .gap = gap};
    const std::string_view whole = rest_.substr(0, rest_.find('\n'));
    const std::string_view line = trimmed(whole);
    fields.comment = line.starts_with('#') && !is_failed_formula(line);
    if (fields.comment) fields.cells.emplace_back(line.substr(1));
    if (fields.comment || line.starts_with("```")) {
      rest_.remove_prefix(whole.size());
    } else {
      split_row(fields);
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++line_;
    if (!fields.cells.empty() || fields.too_wide || fields.broken_quote) return true;
  }
  return false;
}

void FieldReader::split_row(Fields& fields) {
  for (std::size_t column = 0;; ++column) {
    std::string cell = take_cell(fields, column);
    if (joins_parts_ && !fields.cells.empty() &&
        are_parts_of_one_value(fields.cells.back(), cell)) {
      fields.cells.back() += ' ' + cell;
      --column;
    } else if (!cell.empty() && column >= Table::max_columns) {
      fields.too_wide = true;
    } else if (!cell.empty()) {
      fields.cells.resize(column);
      fields.cells.push_back(std::move(cell));
    }
    if (rest_.empty() || rest_[0] == '\n') return;
    rest_.remove_prefix(1);
    fields.separated = true;
  }
}

std::string FieldReader::take_cell(Fields& fields, std::size_t column) {
  const auto blank = [&](char c) { return c == ' ' || (c == '\t' && separator_ != '\t'); };
  const auto ends_cell = [&](char c) {
    return c == '\n' || c == separator_ || (separator_ == runs_of_spaces && c == '\t');
  };
  while (!rest_.empty() && blank(rest_[0])) rest_.remove_prefix(1);
  const std::uint32_t first_line = line_;
  const std::string_view start = rest_;
  const bool quoted = rest_.starts_with('"');
  if (quoted && column < fields.quotes.size()) fields.quotes.set(column);
  std::string cell = quoted ? take_quoted(fields) : std::string();

  const auto size = std::find_if(rest_.begin(), rest_.end(), ends_cell) - rest_.begin();
  const std::string_view plain = trimmed(rest_.substr(0, size));
  rest_.remove_prefix(size);
  if (line_ != first_line) {
    fields.spans_lines = true;
    // The quote that closed the cell was rather one that opens another.
    if (!plain.empty()) fields.broken_quote = true;
  }
  if (plain.empty()) return cell;
  // What follows a closing quote is never joined to what was quoted: "2" 3 is not 23.
  return std::string(trimmed(start.substr(0, start.size() - rest_.size())));
}

std::string FieldReader::take_quoted(Fields& fields) {
  std::string cell;
  while (rest_.starts_with('"')) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
      fields.broken_quote = true;
      break;
    }
    cell += rest_.substr(1, close - 1);
    rest_.remove_prefix(close + 1);
    if (rest_.starts_with('"')) cell += '"';
  }
  line_ += std::count(cell.begin(), cell.end(), '\n');
  return std::string(trimmed(cell));
}

}  // namespace bracon
