// The cells of one worksheet (ECMA-376, part 1, 18.3).
#pragma once

#include <string>
#include <vector>

#include "table/workbook.hpp"
#include "table/workbook/number_format.hpp"
#include "table/workbook/package.hpp"

namespace bracon::workbook {

/// What the cells of all sheets refer to.
struct SharedParts {
  std::vector<std::string> strings;
  std::vector<NumberFormat> formats;  ///< by a cell's style
  bool dates_from_1904 = false;
  bool awaits_calculation = false;  ///< its writer left the formulas to the next program
};

/// Joins the runs of a string, without the phonetic guide of Japanese.
class StringRuns {
 public:
  void start(const Element& element);
  void end(const Element& element, const std::string& text);
  std::string take();

 private:
  std::string joined_;
  bool phonetic_ = false;
};

/// The text is empty if no cell is filled.
Sheet read_cells(Package& package, const std::string& part, const SharedParts& shared);

}  // namespace bracon::workbook
