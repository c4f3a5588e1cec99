// Text cut into rows of cells at a known separator.
#pragma once

#include <algorithm>
#include <bitset>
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
  std::bitset<64> quotes;  ///< of the first cells
  bool spans_lines = false;
  bool broken_quote = false;
  bool too_wide = false;  ///< has cells beyond Table::max_columns, which are left out

  bool quoted(std::size_t column) const { return quotes[std::min(column, quotes.size() - 1)]; }
};

/// Passes over empty rows and the fences that come with text copied from Markdown.
class FieldReader {
 public:
  /// `joins_parts`: between spaces, the parts of one value are one cell.
  FieldReader(std::string_view text, char separator, bool joins_parts = false)
      : rest_(text), separator_(separator), joins_parts_(joins_parts) {}
  /// False at the end of the text.
  bool next(Fields& fields);

 private:
  void split_row(Fields& fields);
  std::string take_cell(Fields& fields, std::size_t column);
  std::string take_quoted(Fields& fields);

  std::string_view rest_;
  char separator_;
  bool joins_parts_;
  std::uint32_t line_ = 1;
};

/// Whether the two cells are a date and a time of day.
bool is_date_and_clock(const std::string& date, const std::string& clock);
/// The same, or a count and its share: "40" and "(43%)". Neither pair makes one number.
bool are_parts_of_one_value(const std::string& first, const std::string& second);

}  // namespace bracon
