// A workbook stores dates and percentages as numbers; only a cell's format tells them apart.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace bracon::workbook {

enum class NumberFormat : std::uint8_t { plain, percentage, date, month, clock };

/// Of a format that has a number and no code (ECMA-376, part 1, 18.8.30).
NumberFormat built_in_format(std::size_t number);
/// Of a code such as "dd/mm/yy" or "0.0%".
NumberFormat coded_format(std::string_view code);

/// In a spelling that the reader of text cannot mistake.
std::string number_text(double value, NumberFormat format, bool dates_from_1904);

}  // namespace bracon::workbook
