// Where the table lies in a file, judged from its first rows.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

struct TableLayout {
  char separator = ',';
  std::vector<std::string> header;           ///< empty if there is none
  std::uint32_t first_line = 0;              ///< of the data; 0 if no row holds a number
  std::vector<std::uint32_t> skipped_lines;  ///< titles and units above the data
};

TableLayout find_layout(std::string_view text);

/// A number, date or class, or a spreadsheet's error in the place of one.
bool is_value_cell(std::string_view cell);

}  // namespace bracon
