// Text cut into rows of cells at a known separator.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

inline constexpr char runs_of_spaces = ' ';
inline constexpr char no_separator = '\n';

struct Fields {
  std::vector<std::string> cells;  ///< trimmed, and without the empty ones at the end
  std::uint32_t line = 0;
  std::uint32_t gap = 0;  ///< the empty rows just before
  bool comment = false;   ///< then the one cell is the line after its #

  bool separated = false;  ///< the separator occurs
  bool starts_quoted = false;
  bool spans_lines = false;
  bool broken_quote = false;
  bool too_wide = false;  ///< has cells beyond Table::max_columns, which are left out
};

/// Passes over empty rows and the fences that come with text copied from Markdown.
class FieldReader {
 public:
  FieldReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}
  /// False at the end of the text.
  bool next(Fields& fields);

 private:
  void split_row(Fields& fields);
  std::string take_cell(Fields& fields);
  std::string take_quoted(Fields& fields);

  std::string_view rest_;
  char separator_;
  std::uint32_t line_ = 1;
};

/// A spreadsheet's #DIV/0!, #N/A and their kin.
bool starts_with_error_value(std::string_view text);

}  // namespace bracon
