// The door of table/workbook/: a sheet of an .xlsx workbook, as the text that it would be saved as.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bracon::workbook {

struct Sheet {
  std::string text;  ///< cells between tabs; each line is the row of that number
  bool one_column = false;
  std::vector<std::string> notes;
  std::string choice;  ///< which sheet this is and how to choose another, if there are others
};

bool is_zip_archive(std::string_view bytes);

/// The sheet with that name or number; without one, the first that is neither hidden nor empty.
/// `file` starts the messages. Throws InputError.
Sheet read_sheet(std::string_view bytes, const std::string& file, const std::string& wanted);

}  // namespace bracon::workbook
