#include "bracon/table/csv_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace bracon {
namespace {

bool starts_formula(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \""), text.size()));
  // Japanese spreadsheets also take the full-width signs.
  constexpr std::array<std::string_view, 10> signs{"=",  "+",      "-",      "@",      "\t",
                                                   "\r", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
  return std::any_of(signs.begin(), signs.end(),
                     [&](std::string_view sign) { return text.starts_with(sign); });
}

}  // namespace

CsvWriter& CsvWriter::text(std::string_view value) {
  // A spreadsheet that expects another separator starts a new cell after any of these.
  constexpr std::string_view breaks = ";\t\r\n";
  std::string written;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const bool may_start_cell = i == 0 || breaks.find(value[i - 1]) != std::string_view::npos;
    if (may_start_cell && starts_formula(value.substr(i))) written += '\'';
    if (value[i] == '"') written += '"';
    written += value[i];
  }
  const bool plain = written.find_first_of(",\";\t\r\n") == std::string::npos;
  return cell(plain ? written : '"' + written + '"');
}

CsvWriter& CsvWriter::number(std::optional<double> value) {
  return cell(value && std::isfinite(*value) ? fmt::format("{}", *value) : "");
}

CsvWriter& CsvWriter::integer(std::int64_t value) { return cell(std::to_string(value)); }

CsvWriter& CsvWriter::end_row() {
  csv_ += '\n';
  row_started_ = false;
  return *this;
}

CsvWriter& CsvWriter::cell(std::string_view written) {
  if (row_started_) csv_ += ',';
  csv_ += written;
  row_started_ = true;
  return *this;
}

}  // namespace bracon
