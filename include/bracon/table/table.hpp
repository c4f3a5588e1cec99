// The one reader of users' tables. docs/tables.md says what it accepts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

/// What the user may say of a table; the rest is found. The commands' options have these names.
struct TableOptions {
  enum class Totals : std::uint8_t { evident, keep, skip };

  std::string encoding;  ///< a name that iconv knows
  std::string sheet;     ///< of a workbook: its name, or its number from 1
  std::optional<bool> header;
  Totals totals = Totals::evident;   ///< which are left out: `skip` adds the doubtful ones
  std::vector<std::string> missing;  ///< further codes for a missing value; "none" matches nothing
  /// False where the user has no such options: messages then advise a change to the file, and
  /// no guess is made that only an option could undo.
  bool advise_options = true;
};

/// Named columns of text, without the titles, comments, empty rows and totals around them. Rows
/// and columns count from 0. Whatever throws, throws an InputError that names the file and line.
class Table {
 public:
  static constexpr std::size_t max_bytes = std::size_t{128} << 20U;
  static constexpr std::size_t max_rows = 10'000'000;
  static constexpr std::size_t max_columns = 1000;

  /// `encoding` is a name that iconv knows; without one it is detected.
  static Table read(const std::filesystem::path& path, const std::string& encoding = "");
  /// A text file, or a sheet of an .xlsx workbook.
  static Table open(const std::filesystem::path& path, const TableOptions& options);
  /// From decoded text (see `decode_text`); `name` stands for the file in messages.
  static Table parse(std::string_view text, const std::string& name);
  static Table parse(std::string_view text, const std::string& name, const TableOptions& options);

  /// The file's name, safe to print.
  const std::string& name() const { return name_; }
  const TableOptions& options() const { return options_; }
  /// Without a header, and where it has a gap, columns are called "column 1", "column 2" ...
  const std::vector<std::string>& columns() const { return columns_; }
  /// From a row of units below the header, such as "(mm)" or "%"; else empty.
  std::string_view unit(std::size_t column) const;
  bool has_header() const { return has_header_; }
  /// At least one.
  std::size_t rows() const { return rows_.size(); }
  /// Finished sentences on what was skipped or guessed, for standard error.
  const std::vector<std::string>& notes() const { return notes_; }

  /// By name; failing that, in any letter case and with spaces for underscores.
  std::optional<std::size_t> find_column(std::string_view column_name) const;
  /// The same, or by its number from 1; throws with the names there are.
  std::size_t column(std::string_view column_name) const;

  /// Trimmed and unquoted.
  std::string_view cell(std::size_t row, std::size_t column) const;
  /// Whether the cell is blank, NA or the like.
  bool missing(std::size_t row, std::size_t column) const;
  /// A finite number, or nothing if the cell is missing; throws on anything else.
  std::optional<double> number(std::size_t row, std::size_t column) const;
  /// The same, but 5 for "5%".
  std::optional<double> percentage(std::size_t row, std::size_t column) const;
  /// Whether most cells that are not missing hold numbers, dates or classes such as "5+".
  bool holds_values(std::size_t column) const;

  /// Where a column of groups has each label only in the first row of its block, as pivot tables
  /// do: the table with the label in every row, and a last note that says so.
  std::optional<Table> filled_down(std::size_t column) const;

  /// "file:line", to start a message with.
  std::string place(std::size_t row) const;
  /// Throws `file:line: "cell" in column "name" ` followed by the complaint.
  [[noreturn]] void reject(std::size_t row, std::size_t column, std::string_view complaint) const;

 private:
  struct Row {
    std::uint32_t line;
    std::uint32_t first_cell;
    std::uint32_t cells;
  };
  friend class TableBuilder;
  Table() = default;
  double number_in(std::string_view text, std::size_t row, std::size_t column) const;

  std::string name_;
  TableOptions options_;
  std::vector<double> missing_numbers_;  ///< those of `options_.missing`
  std::vector<std::string> columns_;
  std::vector<std::string> units_;
  bool has_header_ = false;
  std::vector<std::string> notes_;
  std::string text_;                         ///< all cells, end to end
  std::vector<std::uint32_t> cell_ends_{0};  ///< in `text_`
  std::vector<Row> rows_;
  /// For a column that is filled down, the row that holds each row's cell.
  std::vector<std::vector<std::uint32_t>> label_rows_;
  std::vector<char> decimal_marks_;  ///< of each column: '.', ',' or 0 where nothing shows it
  char separator_ = ',';
};

}  // namespace bracon
