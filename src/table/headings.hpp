// Headers that the kinds of their cells do not give away.
#pragma once

#include <cstdint>
#include <span>

#include "table/sample.hpp"

namespace bracon {

enum class FirstRow : std::uint8_t { data, doubtful, heading };

/// Whether a first row of values, such as "2019,2020", names the columns below it.
FirstRow judge_first_row(std::span<const SampleRow> rows);

enum class RowNames : std::uint8_t { none, likely, evident };

/// Whether the rows start with names that have no heading, as R's write.table has it.
RowNames find_row_names(const SampleRow& header, std::span<const SampleRow> rows, char separator);

}  // namespace bracon
