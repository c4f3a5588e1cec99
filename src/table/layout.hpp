// Where the table lies in a file, judged from its first rows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

struct TableLayout {
  char separator = ',';
  bool joins_parts = false;                  ///< see FieldReader
  std::vector<std::string> header;           ///< empty if there is none
  std::vector<std::string> units;            ///< from the row below the header, if it has them
  std::uint32_t first_line = 0;              ///< of the data; 0 if no row holds a number
  std::vector<std::uint32_t> skipped_lines;  ///< titles and units above the data
  std::uint32_t header_line = 0;
  bool header_of_values = false;    ///< such as years
  bool first_row_in_doubt = false;  ///< it is read as data, but may be such a header
  bool row_names_in_doubt = false;
};

/// What is not given is found.
TableLayout find_layout(std::string_view text, std::optional<char> separator,
                        std::optional<bool> has_header);

}  // namespace bracon
