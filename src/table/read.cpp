#include <fmt/core.h>

#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"
#include "table/fields.hpp"
#include "table/layout.hpp"
#include "table/sample.hpp"
#include "table/totals.hpp"
#include "table/workbook.hpp"

namespace bracon {

class TableBuilder {
 public:
  TableBuilder(std::string_view text, const std::string& name, const TableOptions& options)
      : text_(text) {
    table_.name_ = printable(name);
    table_.options_ = options;
    for (const std::string& code : options.missing) {
      if (const auto number = parse_any_number(code)) table_.missing_numbers_.push_back(*number);
    }
  }

  Table build(std::optional<char> separator = std::nullopt) && {
    if (text_.size() > 3 * Table::max_bytes) {  // decoding makes at most three bytes of one
      fail(1, fmt::format("the table is larger than the limit of {} MiB", Table::max_bytes >> 20U));
    }
    if (static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n')) >
        Table::max_rows + 1000) {
      throw InputError(fmt::format("{}: the table is longer than the limit of {} rows",
                                   table_.name_, Table::max_rows));
    }
    layout_ = find_layout(text_, separator, table_.options_.header);
    table_.separator_ = layout_.separator;
    table_.has_header_ = !layout_.header.empty();
    note_lines(layout_.skipped_lines, "above the data (titles or units)");
    note_header();
    read_rows();
    drop_footnotes();
    if (table_.rows_.empty()) {
      throw InputError(table_.name_ + (trimmed(text_).empty()
                                           ? ": the file is empty"
                                           : ": found no rows of data; a table needs numbers"));
    }
    name_columns();
    if (table_.options_.totals != TableOptions::Totals::keep) drop_totals();
    check_widths();
    find_decimal_marks();
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(std::uint32_t line, const std::string& message) const {
    throw InputError(fmt::format("{}:{}: {}", table_.name_, line, message));
  }

  void note_lines(const std::vector<std::uint32_t>& lines, std::string_view where) {
    if (lines.empty()) return;
    table_.notes_.push_back(fmt::format("{}:{}: skipped {} {}", table_.name_, lines.front(),
                                        counted(lines.size(), "line"), where));
  }

  void note(std::uint32_t line, std::string_view sentence) {
    table_.notes_.push_back(fmt::format("{}:{}: {}", table_.name_, line, sentence));
  }

  void note_header() {
    if (layout_.header_of_values) {
      note(layout_.header_line, "took this line for the header; if it is data, give --no-header");
    }
    if (layout_.first_row_in_doubt) {
      note(layout_.first_line,
           "warning: took this line for data; if it names the columns, give --header");
    }
    if (layout_.row_names_in_doubt) {
      note(layout_.header_line,
           "warning: the header is one name short, so the first column was taken for row names, "
           "as R writes them; if it is another name that is missing, add it");
    }
  }

  void read_rows() {
    FieldReader reader(text_, layout_.separator, layout_.joins_parts);
    std::vector<std::uint32_t> comments;
    bool spanned = false;
    const bool one_column = layout_.header.size() == 1 || layout_.separator == no_separator;
    for (Fields fields; reader.next(fields);) {
      if (fields.too_wide) {
        fail(fields.line,
             fmt::format("the row is wider than the limit of {} columns", Table::max_columns));
      }
      if (fields.broken_quote) {
        fail(fields.line, "a quoted cell is not closed; write a quote inside a cell as \"\"");
      }
      if (layout_.first_line == 0) break;
      if (fields.line < layout_.first_line) continue;
      if (fields.comment) {
        comments.push_back(fields.line);
        continue;
      }
      if (fields.spans_lines && !spanned) {
        spanned = true;
        note(fields.line, "read a quoted cell that runs over several lines");
      }
      if (fields.gap > 0 && !table_.rows_.empty()) {
        // In a table of one column, that is how a blank cell is saved.
        for (std::uint32_t i = fields.gap; one_column && i > 0; --i) {
          table_.rows_.push_back({fields.line - i, 0, 0});
        }
        last_block_ = table_.rows_.size();
      }
      table_.rows_.push_back({fields.line, static_cast<std::uint32_t>(table_.cell_ends_.size() - 1),
                              static_cast<std::uint32_t>(fields.cells.size())});
      for (const std::string& cell : fields.cells) {
        table_.text_ += cell;
        table_.cell_ends_.push_back(table_.text_.size());
      }
    }
    note_lines(comments, "starting with # among the data");
  }

  void drop_totals() {
    auto& rows = table_.rows_;
    const TableOptions& options = table_.options_;
    FoundTotals found = find_totals(table_, last_block_);
    if (options.totals == TableOptions::Totals::skip) {
      found.evident.insert(found.evident.end(), found.doubtful.begin(), found.doubtful.end());
      std::sort(found.evident.begin(), found.evident.end());
    } else if (!found.doubtful.empty()) {
      note(rows[found.doubtful[0]].line,
           fmt::format("warning: this row {}, but was not left out; if it is a total, {}",
                       found.doubt, options.advise_options ? "give --totals skip" : "delete it"));
    }
    if (found.evident.empty()) return;
    const std::uint32_t first = rows[found.evident[0]].line;
    for (const std::size_t row : found.evident) rows[row].line = 0;
    const std::size_t dropped =
        std::erase_if(rows, [](const Table::Row& row) { return row.line == 0; });
    if (rows.empty()) fail(first, "every row is a total; a table needs the rows that they sum up");
    while (rows.size() > 1 && rows.back().cells == 0) rows.pop_back();
    note(first, fmt::format("skipped {} of totals{}{}", counted(dropped, "line"),
                            dropped > 1 ? ", from this one on" : "",
                            options.advise_options ? "; --totals keep reads totals as data" : ""));
  }

  /// Footnotes stand apart from the data.
  void drop_footnotes() {
    auto& rows = table_.rows_;
    const auto footnote = [&](std::size_t row) {
      const std::string_view first = table_.cell(row, 0);
      const bool one_text = rows[row].cells == 1 || layout_.separator == runs_of_spaces;
      return last_block_ > 0 && row >= last_block_ && one_text && !is_missing_cell(first) &&
             !is_value_cell(first) && (rows[row].cells == 1 || is_value_cell(table_.cell(0, 0)));
    };
    std::vector<std::uint32_t> lines;
    while (rows.size() > 1 && lines.size() < 50 && footnote(rows.size() - 1)) {
      lines.push_back(rows.back().line);
      rows.pop_back();
      while (rows.size() > 1 && rows.back().cells == 0) rows.pop_back();
    }
    std::reverse(lines.begin(), lines.end());
    note_lines(lines, "below the data (totals or notes)");
  }

  void name_columns() {
    auto& columns = table_.columns_;
    columns = layout_.header;
    table_.units_ = layout_.units;
    if (!table_.has_header_) {
      for (const Table::Row& row : table_.rows_) {
        columns.resize(std::max<std::size_t>(columns.size(), row.cells));
      }
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (columns[i].empty()) columns[i] = fmt::format("column {}", i + 1);
    }
  }

  void check_widths() const {
    const std::size_t width = table_.columns_.size();
    const bool spaces = layout_.separator == runs_of_spaces;
    for (const Table::Row& row : table_.rows_) {
      // Between spaces, nothing shows which cell of a short row is the missing one.
      if (row.cells == width || (row.cells < width && !spaces)) continue;
      fail(row.line,
           fmt::format(
               "the row has {}, but the table has {}; {}", counted(row.cells, "cell"),
               counted(width, "column"),
               spaces
                   ? "write NA for a missing value, and quote text with spaces"
                   : "name every column, also one of row names, and quote cells with a separator"));
    }
  }

  /// 1,5 and 0.250 show their decimal mark; 1,250 does not. A column that shows none takes that
  /// of the others. If none does, it is the point, except between semicolons.
  void find_decimal_marks() {
    constexpr unsigned point = 1;
    constexpr unsigned comma = 2;
    std::vector<unsigned> shown(table_.columns_.size());
    unsigned anywhere = 0;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      for (std::size_t column = 0; column < table_.rows_[row].cells; ++column) {
        std::string_view cell = table_.cell(row, column);
        cell = percentage_figures(cell).value_or(cell);
        if (cell.find_first_of(".,") == std::string_view::npos) continue;
        const bool with_point = parse_number(cell, '.').has_value();
        if (with_point == parse_number(cell, ',').has_value()) continue;
        shown[column] |= with_point ? point : comma;
        anywhere |= shown[column];
      }
    }
    for (const unsigned own : shown) {
      const unsigned marks = own != 0 ? own : anywhere;
      table_.decimal_marks_.push_back(marks == point ? '.' : marks == comma ? ',' : '\0');
    }
  }

  std::string_view text_;
  TableLayout layout_;
  Table table_;
  std::size_t last_block_ = 0;  ///< the first row after the last gap
};

Table Table::parse(std::string_view text, const std::string& name) { return parse(text, name, {}); }

Table Table::parse(std::string_view text, const std::string& name, const TableOptions& options) {
  return TableBuilder(text, name, options).build();
}

Table Table::read(const std::filesystem::path& path, const std::string& encoding) {
  return open(path, {.encoding = encoding});
}

Table Table::open(const std::filesystem::path& path, const TableOptions& options) {
  const std::string bytes = read_bytes(path, max_bytes);
  if (workbook::is_zip_archive(bytes)) {
    const workbook::Sheet sheet =
        workbook::read_sheet(bytes, printable(path.string()), options.sheet);
    try {
      Table table = TableBuilder(sheet.text, path.string(), options)
                        .build(sheet.one_column ? no_separator : '\t');
      table.notes_.insert(table.notes_.begin(), sheet.notes.begin(), sheet.notes.end());
      return table;
    } catch (const InputError& error) {
      throw InputError(error.what() + (sheet.choice.empty() ? "" : "; " + sheet.choice));
    }
  }
  const DecodedText decoded = decode_text(bytes, path.string(), options.encoding);
  if (!options.sheet.empty()) {
    throw InputError(printable(path.string()) +
                     ": this is text, which has no sheets; leave out --sheet");
  }
  Table table = parse(decoded.text, path.string(), options);
  if (!decoded.guess.empty()) {
    table.notes_.push_back(
        fmt::format("{}: read the text as {}; if names look wrong, give its --encoding",
                    table.name_, decoded.guess));
  }
  return table;
}

}  // namespace bracon
