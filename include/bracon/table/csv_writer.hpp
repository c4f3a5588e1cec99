#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bracon {

/// Builds CSV (RFC 4180, with \n line ends) cell by cell.
class CsvWriter {
 public:
  /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
  CsvWriter& text(std::string_view value);
  /// The shortest digits that read back exactly; an empty cell if absent or not finite.
  CsvWriter& number(std::optional<double> value);
  CsvWriter& integer(std::int64_t value);
  CsvWriter& end_row();

  const std::string& str() const { return csv_; }

 private:
  CsvWriter& cell(std::string_view written);

  std::string csv_;
  bool row_started_ = false;
};

}  // namespace bracon
