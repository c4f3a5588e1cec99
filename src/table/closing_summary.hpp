// The last few rows of a table, where they hold the sum or the number of the values above.
#pragma once

#include <cstddef>
#include <vector>

#include "bracon/table/table.hpp"

namespace bracon {

struct ClosingSummary {
  std::vector<std::size_t> rows;  ///< none if there is no such summary
  bool evident = false;
};

/// Of the values in that column. Rows that are `apart` do not count, and `last_block` is the first
/// row after the last empty one.
ClosingSummary find_closing_summary(const Table& table, const std::vector<bool>& apart,
                                    std::size_t column, std::size_t last_block);

}  // namespace bracon
