// A total shows itself by a label, by a gap in the labels of the other rows, or by its arithmetic.
// Two of these signs make it evident, and one makes it doubtful.
#include "table/totals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "table/closing_summary.hpp"
#include "table/sample.hpp"
#include "table/sums.hpp"

namespace bracon {
namespace {

/// Bounds the passes over a table whose every column has something like a total.
constexpr std::size_t most_row_sets = 20;

bool has_digit(std::string_view cell) {
  return cell.find_first_of("0123456789") != std::string_view::npos;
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

  FoundTotals find(std::size_t last_block) && {
    find_named_after_groups();
    find_labelled();
    find_unlabelled();
    judge_appendix();
    judge_closing_summary(last_block);
    judge_last_row(last_block + 1 == table_.rows());
    if (doubts_.empty()) find_bare_subtotals();
    FoundTotals found;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (evident_[row]) found.evident.push_back(row);
    }
    std::erase_if(doubts_, [&](const auto& doubt) { return evident_[doubt.first]; });
    for (const auto& [row, reason] : doubts_) found.doubtful.push_back(row);
    if (!doubts_.empty()) found.doubt = reasons_[doubts_.begin()->second];
    if (found.evident.size() == table_.rows()) found.evident.clear();
    return found;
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
    for (const std::size_t row : rows) doubts_.emplace(row, reasons_.size());
    reasons_.push_back(std::move(doubt));
  }

  SumAgreement agreement(const Rows& rows, std::size_t column) const {
    return sum_agreement(table_, apart_, rows, column);
  }

  /// What the numbers say of rows whose label is in that column.
  struct Arithmetic {
    double addends = 0;        ///< of the longest sum
    bool after_label = false;  ///< there is a sum to its right, where totals mostly stand
    bool contradicted = false;
  };

  Arithmetic arithmetic(const Rows& rows, std::size_t label) const {
    Arithmetic found;
    for (const std::size_t column : summable_) {
      const SumAgreement agreed = agreement(rows, column);
      if (agreed.tells()) {
        found.addends = std::max(found.addends, agreed.addends);
        found.after_label = found.after_label || column > label;
      }
      found.contradicted = found.contradicted || !(agreed.holds || repeats_neighbour(rows, column));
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

  /// Subtotals that bear only the name of their group.
  void find_named_after_groups() {
    if (!table_.options().advise_options) return;
    const auto summable = std::span(summable_).last(std::min(summable_.size(), most_row_sets));
    for (std::size_t column = 0; column < std::min(indices_.size(), most_row_sets); ++column) {
      const GroupSums sums = group_sums(table_, column, summable);
      if (sums.rows.empty()) continue;
      bool like_data = false;  // as with the number of a host, or the name of a variable
      for (std::size_t other = 0; other < indices_.size() && !like_data; ++other) {
        like_data = other != column && !indices_[other] && !agreement(sums.rows, other).holds &&
                    !std::all_of(sums.rows.begin(), sums.rows.end(), [&](std::size_t row) {
                      return table_.missing(row, other) ||
                             table_.cell(row, other) == table_.cell(row > 0 ? row - 1 : 1, other);
                    });
      }
      return sums.beyond_chance && !like_data
                 ? accept(sums.rows)
                 : suspect(sums.rows, "holds, like later ones, the sum of its group");
    }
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
    const Arithmetic sums = arithmetic(rows, column);
    if ((sure && among_values) || sums.after_label || (sums.addends > 0 && !sums.contradicted)) {
      accept(rows);
    } else if (sure) {
      suspect(rows, fmt::format("is labelled {}", in_quotes(table_.cell(rows[0], column))));
    }
  }

  /// Blank; or a word among numbers, or among labels such as m1 and m2.
  std::function<bool(std::size_t)> gap_test(std::size_t column) const {
    const bool values = table_.holds_values(column);
    const bool numbered = mostly(table_, column, has_digit);
    return [=, this](std::size_t row) {
      const std::string_view cell = table_.cell(row, column);
      return table_.missing(row, column) || (numbered && !has_digit(cell)) ||
             (values && !is_value_cell(cell));
    };
  }

  /// What follows the last total under labels of its own, such as "SD" or "Prevalence".
  void judge_appendix() {
    Rows rows;
    std::size_t total = table_.rows() - 1;
    for (; total > 0 && !evident_[total] && rows.size() < 10; --total)
      rows.insert(rows.begin(), total);
    if (rows.empty() || total == 0 || !evident_[total]) return;
    std::size_t column = first_filled(rows[0]);
    if (column > 0 && !summable_.empty() && column == summable_.back()) --column;  // no label
    const auto is_gap = gap_test(column);
    bool gaps = true;
    for (const std::size_t row : rows) {
      const std::string_view label = table_.cell(row, column);
      if (has_digit(label) && !is_gap(row)) return;
      for (std::size_t above = 0; above < row; ++above) {
        if (!evident_[above] && table_.cell(above, column) == label) return;
      }
      gaps = gaps && (is_gap(row) || summary_label(label) != SummaryLabel::none);
    }
    gaps && (summable_.empty() || column < summable_.back())
        ? accept(rows)
        : suspect(rows, "follows the last total");
  }

  /// A subtotal may repeat the number of its group.
  bool repeats_neighbour(const Rows& rows, std::size_t column) const {
    return std::all_of(rows.begin(), rows.end(), [&](std::size_t row) {
      return !glance(table_, row, column) ||
             table_.cell(row, column) == table_.cell(row > 0 ? row - 1 : 1, column);
    });
  }

  std::optional<std::size_t> last_of_data() const {
    for (std::size_t row = table_.rows(); row-- > 2;) {
      if (!evident_[row]) return row;
    }
    return std::nullopt;
  }

  /// Rows that lack a label like those of all the others.
  void find_unlabelled() {
    for (std::size_t column = 0; column < std::min(indices_.size(), most_row_sets); ++column) {
      const auto last = last_of_data();
      const auto is_gap = gap_test(column);
      Rows rows;
      for (std::size_t row = 0; row < table_.rows() && 2 * rows.size() <= table_.rows(); ++row) {
        if (!evident_[row] && is_gap(row) &&
            std::any_of(summable_.begin(), summable_.end(), [&](std::size_t other) {
              return other != column && !table_.missing(row, other);
            })) {
          rows.push_back(row);
        }
      }
      if (!last || rows.empty() || 2 * rows.size() > table_.rows()) continue;
      const bool at_an_end = rows.back() == *last || rows[0] == 0;
      const bool closing = rows.back() == *last && rows.size() == *last - rows[0] + 1;
      // What follows a closing sum is an appendix, and need not add up.
      if (closing && rows.size() <= 10 && arithmetic({rows[0]}, column).addends > 2) rows.resize(1);
      const Arithmetic sums = arithmetic(rows, column);
      const bool summed = sums.addends > 0 && !sums.contradicted;
      // Among times such as 7, 14, 21, the third is the sum of two.
      const bool by_chance = !sums.after_label && sums.addends <= 2 && rows.back() != *last;
      if (summed &&
          (sums.after_label ? at_an_end || sums.addends > 2 : at_an_end && sums.addends > 2)) {
        accept(rows);
      } else if ((summed && !by_chance) || (sums.after_label && at_an_end) ||
                 (closing && column < summable_.back() &&
                  (column == 0 || (column == 1 && indices_[0])))) {
        suspect(rows,
                fmt::format("has no {} like the others", in_quotes(table_.columns()[column])));
      }
    }
  }

  void find_bare_subtotals() {
    if (summable_.empty() || !table_.options().advise_options) return;
    const Rows rows = block_sums(table_, evident_, summable_.back());
    if (rows.size() > 1) suspect(rows, "holds, like later ones, the sum of its block");
  }

  void judge_closing_summary(std::size_t last_block) {
    const auto last = last_of_data();
    const auto column = std::find_if(summable_.rbegin(), summable_.rend(), [&](std::size_t one) {
      return last && !table_.missing(*last, one);
    });
    if (column == summable_.rend()) return;
    const ClosingSummary summary = find_closing_summary(table_, evident_, *column, last_block);
    if (summary.rows.empty()) return;
    summary.evident ? accept(summary.rows)
                    : suspect(summary.rows, "looks like a summary of the rows above");
  }

  /// A last row with nothing but its arithmetic to show for it.
  void judge_last_row(bool apart) {
    const std::size_t last = table_.rows() - 1;
    if (last < 3 || evident_[last] || summable_.empty()) return;
    const SumAgreement agreed = agreement({last}, summable_.back());
    if (!agreed.holds || agreed.addends < 3) return;
    bool whole_row = true;
    for (std::size_t column = 0; column + 1 < indices_.size() && whole_row; ++column) {
      whole_row =
          indices_[column] || table_.missing(last, column) || agreement({last}, column).tells();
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
  std::map<std::size_t, std::size_t> doubts_;  ///< for a row, its place in `reasons_`
  std::vector<std::string> reasons_;
};

}  // namespace

FoundTotals find_totals(const Table& table, std::size_t last_block) {
  return TotalFinder(table).find(last_block);
}

}  // namespace bracon
