// The rows of a table that sum up other rows.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bracon/table/table.hpp"

namespace bracon {

struct FoundTotals {
  std::vector<std::size_t> evident;  ///< in rising order
  std::vector<std::size_t> doubtful;
  std::string doubt;  ///< what makes the first of those look like a total
};

/// `last_block` is the first row after the last empty one, or 0.
FoundTotals find_totals(const Table& table, std::size_t last_block);

}  // namespace bracon
