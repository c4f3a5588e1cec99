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

struct LabelBlock {
  std::size_t first, last;
};

/// Runs of several rows with one label; none if most labels stand alone.
std::vector<LabelBlock> label_blocks(const Table& table, std::size_t column) {
  std::vector<LabelBlock> blocks;
  std::size_t alone = 0;
  for (std::size_t first = 0, end = 0; first < table.rows(); first = end) {
    const std::string_view label = table.cell(first, column);
    while (end < table.rows() && table.cell(end, column) == label) ++end;
    if (end - first > 1 && !label.empty()) {
      blocks.push_back({first, end - 1});
    } else if (++alone > blocks.size() + 10) {
      return {};
    }
  }
  return blocks;
}

GroupSums sums_of_blocks(const Table& table, const std::vector<LabelBlock>& blocks,
                         std::size_t column, bool on_top) {
  GroupSums found;
  RunningSum telling;  // of the sums of several numbers: 0 = 0 and 3 = 3 say nothing
  double addends = 0;
  std::size_t misses = 0;
  for (const LabelBlock& block : blocks) {
    const std::size_t end = on_top ? block.first : block.last;
    RunningSum others;
    for (std::size_t row = block.first; row <= block.last; ++row) {
      if (row != end) others.add(glance(table, row, column).value_or(0));
    }
    const auto value = glance(table, end, column);
    if (!value || !(std::abs(*value - others.sum) <= 1e-9 * std::abs(others.sum))) {
      if (++misses > found.rows.size() + 10) return {};
      continue;
    }
    found.rows.push_back(end);
    if (others.addends < 2) continue;
    telling.add(*value);
    addends += others.addends;
  }
  const bool large = addends > 6 && telling.sum > 19;
  found.beyond_chance = large && misses == 0;
  const bool most = telling.cells > 1 && large && telling.cells > static_cast<double>(misses);
  return most ? found : GroupSums();
}

}  // namespace

SumAgreement sum_agreement(const Table& table, const std::vector<bool>& apart,
                           const std::vector<std::size_t>& rows, std::size_t column) {
  const SumAgreement below = agreement_one_way(table, apart, rows, column, true);
  // Only a table that starts with a total has its totals on top.
  const bool on_top = !below.holds && (rows[0] == 0 || apart[0]);
  return on_top ? agreement_one_way(table, apart, rows, column, false) : below;
}

std::vector<std::size_t> block_sums(const Table& table, const std::vector<bool>& apart,
                                    std::size_t column) {
  std::vector<std::size_t> rows;
  RunningSum block;
  double total = 0;
  std::size_t last = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (apart[row]) continue;
    last = row;
    const double value = glance(table, row, column).value_or(0);
    if (value == block.sum && block.addends >= 2) {
      rows.push_back(row);
      total += value;
      block = {};
    } else {
      block.add(value);
    }
  }
  if (block.cells == 1 && block.sum == total && rows.size() > 1) {
    rows.push_back(last);
  } else if (block.cells > 0) {
    rows.clear();
  }
  return rows;
}

GroupSums group_sums(const Table& table, std::size_t labels,
                     std::span<const std::size_t> summable) {
  const std::vector<LabelBlock> blocks = label_blocks(table, labels);
  for (const std::size_t column : summable) {
    for (const bool on_top : {false, true}) {
      if (column == labels) continue;
      GroupSums found = sums_of_blocks(table, blocks, column, on_top);
      if (!found.rows.empty()) return found;
    }
  }
  return {};
}

}  // namespace bracon
