// libFuzzer's entry into everything that reads a user's table. docs/building.md has the command.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/study/field_counts.hpp"
#include "bracon/table/csv_writer.hpp"
#include "bracon/table/times.hpp"
#include "table/workbook.hpp"

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

/// Bad input may be refused, but only with a message that is safe to print.
template <class Work>
void may_refuse(const Work& work) {
  try {
    work();
  } catch (const bracon::InputError& error) {
    require(bracon::printable(error.what(), SIZE_MAX) == error.what());
  }
}

void read_column(const bracon::Table& table, std::size_t column) {
  may_refuse([&] { require(table.column(table.columns()[column]) == column); });
  may_refuse([&] {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      bracon::CsvWriter csv;
      require(!csv.text(table.cell(row, column)).str().starts_with('='));
      require(std::isfinite(table.number(row, column).value_or(0)));
    }
  });
  may_refuse([&] {
    const bracon::TimeColumn times(table, column, std::nullopt);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      require(std::isfinite(times.at(row).value_or(0)));
    }
  });
}

void fit(const bracon::Table& table, std::size_t variant) {
  bracon::CountOptions options{.zero_truncated = variant % 4 == 1};
  if (variant % 3 == 1) options.right_truncated = 9;
  if (variant % 5 == 1) options.by = "1";
  for (const bracon::CountGroup& group : bracon::fit_field_counts(table, options).groups) {
    const bracon::CountFit& found = group.fit;
    if (found.maximum == bracon::CountFit::Maximum::flat) continue;
    const double poisson = found.poisson.log_likelihood;
    require(std::isfinite(poisson));
    require(found.negative_binomial.log_likelihood >= poisson - 1e-9 * group.sample.hosts());
    require(found.k_low <= found.k && found.k <= found.k_high);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  may_refuse([&] {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const std::string text = bracon::workbook::is_zip_archive(bytes)
                                 ? bracon::workbook::read_sheet(bytes, "fuzz", "").text
                                 : bracon::decode_text(bytes, "fuzz");
    const bracon::Table table = bracon::Table::parse(text, "fuzz");
    require(table.rows() > 0);
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      read_column(table, column);
    }
    fit(table, size);
  });
  return 0;
}
