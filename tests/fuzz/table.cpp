// libFuzzer's entry into everything that reads a user's table. docs/building.md has the command.
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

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

/// Checksums would stop any change to a real workbook at the archive, so its parts come unpacked:
/// each as a form feed, its name, a line break and its XML.
std::string zipped(std::string_view parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  while (!parts.empty()) {
    std::string_view part = parts.substr(1, parts.find('\f', 1) - 1);
    parts.remove_prefix(part.size() + 1);
    const std::string name(part.substr(0, part.find('\n')));
    part.remove_prefix(std::min(name.size() + 1, part.size()));
    zip_source_t* source = zip_source_buffer(archive, part.data(), part.size(), 0);
    const zip_int64_t index = zip_file_add(archive, name.c_str(), source, 0);
    if (index < 0) {
      zip_source_free(source);
    } else {
      zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
    }
  }
  if (zip_close(archive) < 0) zip_discard(archive);
  std::string bytes(std::size_t{1} << 18U, '\0');
  const bool open = zip_source_open(buffer) == 0;
  bytes.resize(open ? std::max<zip_int64_t>(0, zip_source_read(buffer, bytes.data(), bytes.size()))
                    : 0);
  if (open) zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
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
    const std::string_view input(reinterpret_cast<const char*>(data), size);
    const std::string bytes = input.starts_with('\f') ? zipped(input) : std::string(input);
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
