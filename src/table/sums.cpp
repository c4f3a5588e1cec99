#include "table/sums.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "bracon/table/columns.hpp"

namespace bracon {
namespace {

struct RunningSum {
  double sum = 0;
  double cells = 0;
  double addends = 0;  ///< the cells that are not 0

  void add(double value) {
    sum += value;
    ++cells;
    if (value != 0) ++addends;
  }
};

/// Half a unit in the last decimal place; 0 for a whole number.
double rounding_of(double value, std::string_view cell) {
  const std::size_t mark = cell.find_last_of(".,");
  if (mark == std::string_view::npos || value == std::floor(value)) return 0;
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", mark + 1), cell.size());
  return 0.5 * std::pow(10, -static_cast<double>(end - mark - 1));
}

/// How many numbers the value is the sum of. A mean that is whole may well be chance: it has 0.
std::optional<double> addends_of(double value, std::string_view cell, const RunningSum& end,
                                 const std::vector<RunningSum>& starts) {
  if (std::isinf(value)) return std::nullopt;
  const double rounding = rounding_of(value, cell);
  const double tolerance = rounding + 1e-9 * std::abs(value);
  std::optional<double> found;
  for (const RunningSum& start : starts) {
    const double sum = end.sum - start.sum;
    const double cells = end.cells - start.cells;
    if (cells == 0) continue;
    if (std::abs(sum - value) <= tolerance) return end.addends - start.addends;
    if (std::abs(sum / cells - value) <= tolerance) found = rounding > 0 && cells > 1 ? 2 : 0;
    if (value == 100 && std::abs(sum - 100) <= 2) found = 0;  // rounded percentages
  }
  return found;
}

SumAgreement agreement_one_way(const Table& table, const std::vector<bool>& apart,
                               const std::vector<std::size_t>& rows, std::size_t column,
                               bool downwards) {
  SumAgreement agreed;
  RunningSum running;
  std::vector<RunningSum> starts(1);
  for (std::size_t i = 0, met = 0; met < rows.size(); ++i) {
    const std::size_t row = downwards ? i : table.rows() - 1 - i;
    const bool tested = row == rows[downwards ? met : rows.size() - 1 - met];
    const auto value = glance(table, row, column);
    if (!tested && !apart[row]) {
      if (value) running.add(*value);
      continue;
    }
    if (tested) ++met;
    if (tested && value) {
      const auto addends = addends_of(*value, table.cell(row, column), running, starts);
      if (!addends) return {};
      agreed = {true, std::max(agreed.addends, *addends), std::max(agreed.largest, *value)};
    }
    if (starts.size() > 100) starts.erase(starts.begin() + 1);
    starts.push_back(running);
  }
  return agreed;
}

}  // namespace

SumAgreement sum_agreement(const Table& table, const std::vector<bool>& apart,
                           const std::vector<std::size_t>& rows, std::size_t column) {
  const SumAgreement below = agreement_one_way(table, apart, rows, column, true);
  // Only a table that starts with a total has its totals on top.
  const bool on_top = !below.holds && (rows[0] == 0 || apart[0]);
  return on_top ? agreement_one_way(table, apart, rows, column, false) : below;
}

std::vector<std::size_t> block_sums(const Table& table, std::size_t column) {
  std::vector<std::size_t> rows;
  RunningSum block;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = glance(table, row, column).value_or(0);
    if (value == block.sum && block.addends >= 2) {
      rows.push_back(row);
      block = {};
    } else {
      block.add(value);
    }
  }
  if (block.cells > 0) rows.clear();
  return rows;
}

}  // namespace bracon
