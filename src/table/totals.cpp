// A total shows itself by a label, by a gap where other rows have a label, or by its arithmetic.
// Two of these signs make it evident, and one makes it doubtful.
#include "table/totals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"

namespace bracon {
namespace {

/// Bounds the passes over a table whose every column has something like a total.
constexpr std::size_t most_row_sets = 20;

struct RunningSum {
  double sum = 0;
  double cells = 0;
  double addends = 0;  ///< the cells that are not 0
};

/// How the cells of some rows in one column agree with the sums, or means, of the rows beside them.
struct SumAgreement {
  bool holds = false;
  double addends = 0;  ///< the most that one of them sums up
  double largest = 0;

  bool tells() const { return holds && addends >= 2; }
};

/// Half a unit in the last decimal place; 0 for a whole number.
double rounding_of(std::string_view cell) {
  const std::size_t mark = cell.find_last_of(".,");
  if (mark == std::string_view::npos) return 0;
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", mark + 1), cell.size());
  return 0.5 * std::pow(10, -static_cast<double>(end - mark - 1));
}

class TotalFinder {
 public:
  explicit TotalFinder(const Table& table)
      : table_(table), apart_(table.rows()), evident_(table.rows()) {
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      const bool index = is_row_index(table, column);
      indices_.push_back(index);
      if (!index && (holds_numbers(table, column) || holds_percentages(table, column) ||
                     holds_counts_and_shares(column))) {
        summable_.push_back(column);
      }
    }
  }

  FoundTotals find(bool last_apart) && {
    find_labelled();
    find_unlabelled();
    judge_last_row(last_apart);
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (evident_[row]) found_.evident.push_back(row);
    }
    std::erase_if(found_.doubtful, [&](std::size_t row) { return evident_[row]; });
    if (found_.evident.size() == table_.rows()) found_.evident.clear();
    return std::move(found_);
  }

 private:
  using Rows = std::vector<std::size_t>;

  bool holds_counts_and_shares(std::size_t column) const {
    return mostly(table_, column,
                  [](std::string_view cell) { return parse_count_and_share(cell).has_value(); });
  }

  void accept(const Rows& rows) {
    for (const std::size_t row : rows) evident_[row] = apart_[row] = true;
  }

  void suspect(const Rows& rows, std::string doubt) {
    if (found_.doubtful.empty()) found_.doubt = std::move(doubt);
    found_.doubtful.insert(found_.doubtful.end(), rows.begin(), rows.end());
  }

  /// Each of `rows` may sum up the data back to any earlier row that is set apart, or to the top;
  /// or all of them may stand above what they sum up.
  SumAgreement agreement(const Rows& rows, std::size_t column) const {
    const SumAgreement below = agreement(rows, column, true);
    return below.holds ? below : agreement(rows, column, false);
  }

  SumAgreement agreement(const Rows& rows, std::size_t column, bool downwards) const {
    SumAgreement agreed;
    RunningSum running;
    std::vector<RunningSum> starts(1);
    for (std::size_t i = 0, met = 0; met < rows.size(); ++i) {
      const std::size_t row = downwards ? i : table_.rows() - 1 - i;
      const bool tested = row == rows[downwards ? met : rows.size() - 1 - met];
      const auto value = glance(table_, row, column);
      if (!tested && !apart_[row]) {
        if (!value) continue;
        running = {running.sum + *value, running.cells + 1,
                   running.addends + (*value != 0 ? 1 : 0)};
        continue;
      }
      if (tested) ++met;
      if (tested && value) {
        const auto addends = addends_of(*value, table_.cell(row, column), running, starts);
        if (!addends) return {};
        agreed = {true, std::max(agreed.addends, *addends), std::max(agreed.largest, *value)};
      }
      if (starts.size() > 100) starts.erase(starts.begin() + 1);
      starts.push_back(running);
    }
    return agreed;
  }

  /// How many numbers the value is the sum of. A mean that is whole may well be chance: it has 0.
  static std::optional<double> addends_of(double value, std::string_view cell,
                                          const RunningSum& end,
                                          const std::vector<RunningSum>& starts) {
    const double rounding = value == std::floor(value) ? 0 : rounding_of(cell);
    const double noise = 1e-9 * std::abs(value);
    std::optional<double> found;
    for (const RunningSum& start : starts) {
      const double sum = end.sum - start.sum;
      const double cells = end.cells - start.cells;
      if (cells == 0) continue;
      if (std::abs(sum - value) <= noise + rounding) return end.addends - start.addends;
      if (std::abs(sum / cells - value) <= noise + rounding) found = rounding > 0 ? 2 : 0;
      if (value == 100 && std::abs(sum - 100) <= 2) found = 0;  // rounded percentages
    }
    return found;
  }

  std::size_t first_filled(std::size_t row) const {
    std::size_t column = 0;
    while (column + 1 < indices_.size() &&
           (table_.cell(row, column).empty() ||
            (indices_[column] && parse_any_number(table_.cell(row, column))))) {
      ++column;
    }
    return column;
  }

  void find_labelled() {
    std::map<std::pair<std::size_t, SummaryLabel>, Rows> sets;
    for (std::size_t column = 0; column < indices_.size(); ++column) {
      std::string_view ordinary;
      for (std::size_t row = 0; row < table_.rows(); ++row) {
        const std::string_view cell = table_.cell(row, column);
        if (cell == ordinary || cell.find_first_not_of("0123456789.,-") == std::string_view::npos) {
          continue;
        }
        const SummaryLabel label = summary_label(cell);
        if (label < SummaryLabel::possible) {
          ordinary = cell;
        } else if (sets.size() < most_row_sets || sets.contains({column, label})) {
          sets[{column, label}].push_back(row);
          apart_[row] = true;
        }
      }
    }
    accept_closing_rows();
    for (auto& [key, rows] : sets) {
      std::erase_if(rows, [&](std::size_t row) { return evident_[row]; });
      if (!rows.empty()) judge_labelled(rows, key.first, key.second);
    }
    accept_statistics();
    apart_ = evident_;
  }

  /// At the end, a row that starts with "Total" needs no arithmetic, unless a group has that name.
  void accept_closing_rows() {
    Rows closing;
    for (std::size_t row = table_.rows(); row-- > 1 && closing.size() < 50;) {
      const std::size_t column = first_filled(row);
      const std::string_view cell = table_.cell(row, column);
      const SummaryLabel label = summary_label(cell);
      if (label == SummaryLabel::none) return;
      for (std::size_t above = 0; above < row; ++above) {
        if (table_.cell(above, column) == cell) return;
      }
      closing.push_back(row);
      if (label == SummaryLabel::total) accept(closing);
    }
  }

  void judge_labelled(const Rows& rows, std::size_t column, SummaryLabel label) {
    const bool sure = label == SummaryLabel::total;
    // Among host numbers, classes or times the word cannot be the name of a group.
    const bool among_values =
        table_.holds_values(column) && !summable_.empty() && column < summable_.back();
    bool told = false;
    bool all_agree = true;
    bool told_after_label = false;
    for (std::size_t i = 0; i < summable_.size() && !(sure && among_values); ++i) {
      const SumAgreement agreed = agreement(rows, summable_[i]);
      told = told || agreed.tells();
      told_after_label = told_after_label || (agreed.tells() && summable_[i] > column);
      all_agree = all_agree && agreed.holds;
    }
    if ((sure && among_values) || told_after_label || (told && all_agree)) {
      accept(rows);
    } else if (sure) {
      suspect(rows, fmt::format("is labelled {}", in_quotes(table_.cell(rows[0], column))));
    }
  }

  /// "SD" below "Mean".
  void accept_statistics() {
    for (std::size_t row = 1; row < table_.rows(); ++row) {
      if (!evident_[row - 1] || evident_[row]) continue;
      for (std::size_t column = 0; !summable_.empty() && column < summable_.back(); ++column) {
        if (summary_label(table_.cell(row, column)) == SummaryLabel::statistic &&
            table_.cell(row - 1, column) != table_.cell(row, column) &&
            summary_label(table_.cell(row - 1, column)) != SummaryLabel::none &&
            (table_.holds_values(column) || row + 1 == table_.rows() ||
             table_.cell(row + 1, column) != table_.cell(row, column)) &&
            table_.cell(row, column).size() > 1) {
          accept({row});
        }
      }
    }
  }

  /// A subtotal may repeat the number of its group.
  bool repeats_neighbour(const Rows& rows, std::size_t column) const {
    return std::all_of(rows.begin(), rows.end(), [&](std::size_t row) {
      return table_.missing(row, column) ||
             table_.cell(row, column) == table_.cell(row > 0 ? row - 1 : 1, column);
    });
  }

  std::optional<std::size_t> last_of_data() const {
    for (std::size_t row = table_.rows(); row-- > 2;) {
      if (!evident_[row]) return row;
    }
    return std::nullopt;
  }

  /// Rows that lack a label which all others have.
  void find_unlabelled() {
    const auto last = last_of_data();
    if (!last || summable_.empty()) return;
    for (std::size_t column = 0; column < std::min(summable_.back(), most_row_sets); ++column) {
      if (!table_.missing(*last, column) && !table_.missing(0, column)) continue;
      Rows rows;
      for (std::size_t row = 0; row < table_.rows(); ++row) {
        if (!evident_[row] && table_.missing(row, column) &&
            std::any_of(summable_.begin(), summable_.end(), [&](std::size_t other) {
              return other > column && !table_.missing(row, other);
            })) {
          rows.push_back(row);
        }
      }
      if (rows.empty() || 2 * rows.size() > table_.rows()) continue;
      bool told = false;
      bool contradicted = false;
      for (const std::size_t other : summable_) {
        const SumAgreement agreed = agreement(rows, other);
        told = told || (other > column && agreed.tells());
        contradicted = contradicted || !(agreed.holds || repeats_neighbour(rows, other));
      }
      if (told && !contradicted) {
        accept(rows);
      } else if (told || (rows.back() == *last && rows.size() == *last - rows[0] + 1 &&
                          first_filled(*last) > column)) {
        suspect(rows, fmt::format("has no {}", in_quotes(table_.columns()[column])));
      }
    }
  }

  /// A last row with nothing but its arithmetic to show for it.
  void judge_last_row(bool apart) {
    const std::size_t last = table_.rows() - 1;
    if (last < 3 || evident_[last] || summable_.empty()) return;
    const SumAgreement agreed = agreement({last}, summable_.back(), true);
    if (!agreed.holds || agreed.addends < 3) return;
    bool whole_row = true;
    for (std::size_t column = 0; column + 1 < indices_.size() && whole_row; ++column) {
      whole_row = indices_[column] || table_.missing(last, column) ||
                  agreement({last}, column, true).tells();
    }
    // One sum of a few small counts comes about by chance.
    const bool unlikely =
        apart || summable_.size() > 1 || (agreed.addends > 4 && agreed.largest > 19);
    if (whole_row && unlikely && table_.options().advise_options) {
      accept({last});
    } else if (whole_row || table_.options().advise_options) {
      suspect({last}, "holds the sum of the rows above");
    }
  }

  const Table& table_;
  std::vector<bool> indices_;          ///< for each column, whether it holds row names
  std::vector<std::size_t> summable_;  ///< columns
  std::vector<bool> apart_;            ///< for each row, whether sums leave it out
  std::vector<bool> evident_;
  FoundTotals found_;
};

}  // namespace

FoundTotals find_totals(const Table& table, bool last_apart) {
  return TotalFinder(table).find(last_apart);
}

}  // namespace bracon
