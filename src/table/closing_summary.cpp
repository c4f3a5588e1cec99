#include "table/closing_summary.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "table/sample.hpp"

namespace bracon {
namespace {

constexpr std::size_t longest_closing_summary = 10;

struct ValuesAbove {
  double count = 0;
  double sum = 0;
  double addends = 0;  ///< those that are not 0
  double largest = 0;
  bool whole = true;

  void add(double value) {
    ++count;
    sum += value;
    if (value != 0) ++addends;
    largest = std::max(largest, value);
    whole = whole && value == std::floor(value);
  }
};

/// What holds for the labels of all the rows.
struct ClosingLabels {
  bool statistics = true;  ///< such as "n" or "Max", which no row above has
  bool foreign = true;     ///< new in a column of groups or numbers
};

ClosingLabels closing_labels(const Table& table, std::span<const std::size_t> rows,
                             std::size_t values) {
  std::size_t column = 0;
  while (column < values &&
         (table.missing(rows[0], column) || is_value_cell(table.cell(rows[0], column)))) {
    ++column;
  }
  if (column == values) return {false, false};
  const auto occurs_before = [&](std::size_t row, std::size_t end) {
    for (std::size_t above = end; above-- > 0;) {
      if (table.cell(above, column) == table.cell(row, column)) return true;
    }
    return false;
  };
  ClosingLabels labels{.foreign =
                           table.holds_values(column) || occurs_before(rows[0] - 1, rows[0] - 1)};
  for (const std::size_t row : rows) {
    if (table.missing(row, column) || occurs_before(row, row)) return {false, false};
    labels.statistics =
        labels.statistics && summary_label(table.cell(row, column)) != SummaryLabel::none;
  }
  return labels;
}

ClosingSummary judge_closing_rows(const Table& table, std::span<const std::size_t> rows,
                                  std::size_t column, const ValuesAbove& above, bool after_gap) {
  bool has_sum = false;
  bool has_count = false;
  std::size_t explained = 0;  // the first rows, that are one of these or a fraction among counts
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double value = glance(table, rows[i], column).value_or(0);
    const bool sum = above.addends > 2 && std::abs(value - above.sum) <= 1e-9 * std::abs(value);
    const bool count = above.count > 4 && value == above.count;
    has_sum = has_sum || sum;
    has_count = has_count || count;
    if (explained == i && (sum || count || (above.whole && value != std::floor(value))))
      ++explained;
  }
  const ClosingLabels labels = closing_labels(table, rows, column);
  const auto summary = [&](bool evident) {
    return ClosingSummary{{rows.begin(), rows.end()}, evident};
  };
  if (labels.statistics && (has_sum || has_count)) return summary(true);
  if (!table.options().advise_options) return {};

  // A small sum, or a number of rows that is like the values, comes about by chance.
  const bool telling = (has_sum && above.addends > 4 && above.sum > 19) ||
                       (has_count && above.count > 19 && above.count > 2 * above.largest);
  const bool all = explained == rows.size();
  if (telling && labels.foreign) return summary(true);
  if (telling && after_gap && explained > 0) return summary(all);
  if (all && has_sum && has_count && rows.size() > 1) return summary(telling || after_gap);
  const bool lone_sum = rows.size() == 1 && has_sum;  // is judged with the rest of its row
  if ((all && telling && !lone_sum) || (labels.statistics && labels.foreign)) return summary(false);
  return {};
}

}  // namespace

ClosingSummary find_closing_summary(const Table& table, const std::vector<bool>& apart,
                                    std::size_t column, std::size_t last_block) {
  const auto value_in = [&](std::size_t row) {
    return apart[row] ? std::nullopt : glance(table, row, column);
  };
  std::vector<std::size_t> rows;
  for (std::size_t row = table.rows(); row-- > 3 && rows.size() < longest_closing_summary;) {
    if (value_in(row)) rows.insert(rows.begin(), row);
  }
  ValuesAbove above;
  for (std::size_t row = 0, next = 0; next < rows.size(); ++row) {
    if (row == rows[next]) {
      const bool after_gap =
          row == last_block || (table.columns().size() == 1 && table.cell(row - 1, 0).empty());
      ClosingSummary found =
          judge_closing_rows(table, std::span(rows).subspan(next++), column, above, after_gap);
      if (!found.rows.empty()) return found;
    }
    if (const auto value = value_in(row)) above.add(*value);
  }
  return {};
}

}  // namespace bracon
