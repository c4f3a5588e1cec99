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

/// `last_apart`: an empty row stands above the last one.
FoundTotals find_totals(const Table& table, bool last_apart);

}  // namespace bracon
