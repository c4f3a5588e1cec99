// Whether some rows of a column hold the sums, or means, of the others.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "bracon/table/table.hpp"

namespace bracon {

struct SumAgreement {
  bool holds = false;
  double addends = 0;  ///< the most cells, other than 0, that one of the rows sums up
  double largest = 0;

  bool tells() const { return holds && addends >= 2; }
};

/// Each of `rows`, which rise, may sum up the data back to the top or to any earlier row that is
/// `apart`; or all of them may stand above what they sum up.
SumAgreement sum_agreement(const Table& table, const std::vector<bool>& apart,
                           const std::vector<std::size_t>& rows, std::size_t column);

/// The rows that cut the column into blocks, each of which ends in its sum, and a grand total after
/// them; none unless they reach the end. Rows that are `apart` do not count.
std::vector<std::size_t> block_sums(const Table& table, const std::vector<bool>& apart,
                                    std::size_t column);

struct GroupSums {
  std::vector<std::size_t> rows;
  bool beyond_chance = false;  ///< every group has one, and they sum up many numbers
};

/// Where most blocks of equal labels in that column end, or start, with their sum in one of the
/// `summable` columns: those rows.
GroupSums group_sums(const Table& table, std::size_t labels, std::span<const std::size_t> summable);

}  // namespace bracon
