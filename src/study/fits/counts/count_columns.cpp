#include "study/fits/counts/count_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/core/error.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/column_names.hpp"

namespace bracon::study {
namespace {

class CountColumnChooser {
 public:
  CountColumnChooser(const Table& table, const CountOptions& options)
      : table_(table), options_(options), rows_(std::min<std::size_t>(table.rows(), 2000)) {}

  CountColumns choose() && {
    if (options_.per_host && !options_.frequency.empty()) {
      throw InputError("--per-host and --frequency contradict each other; give one of them");
    }
    count_ = named(options_.column);
    chosen_.frequency = named(options_.frequency);
    chosen_.by = named(options_.by);
    if (!chosen_.frequency && !options_.per_host) find_frequency_by_name();
    find_candidates();
    if (!chosen_.frequency && !options_.per_host) find_frequency_by_shape();
    if (!count_) find_count();
    chosen_.count = *count_;
    note_doubt_about_classes();
    return std::move(chosen_);
  }

 private:
  const std::string& name(std::size_t column) const { return table_.columns()[column]; }
  bool taken(std::size_t column) const {
    return column == count_ || column == chosen_.frequency || column == chosen_.by;
  }
  std::string list(const std::vector<std::size_t>& columns) const {
    std::vector<std::string> names(columns.size());
    std::transform(columns.begin(), columns.end(), names.begin(),
                   [&](std::size_t column) { return name(column); });
    return quoted_list(names);
  }

  std::optional<std::size_t> named(const std::string& given) const {
    if (given.empty()) return std::nullopt;
    const std::size_t column = table_.column(given);
    if (taken(column)) {
      throw InputError(
          fmt::format("{}: --column, --frequency and --by each need a column of "
                      "their own, but {} is given twice",
                      table_.name(), in_quotes(name(column))));
    }
    return column;
  }

  /// Says which host a row is about. A column called "fish" may as well give numbers of fish, but
  /// then does not rise from row to row.
  bool is_label(std::size_t column) const {
    const std::string word = lower_case(name(column));
    if (word.ends_with("_id") || word.ends_with(" id") || named_one_of(word, " id index row ")) {
      return true;
    }
    const bool unnamed = table_.has_header() && word == "column 1";
    return (unnamed || named_one_of(word,
                                    " host sample individual specimen animal fish plant leaf tree "
                                    "plot quadrat trap ")) &&
           rises(column);
  }

  std::string_view group(std::size_t row) const {
    return chosen_.by ? table_.cell(row, *chosen_.by) : std::string_view();
  }

  /// The count, or the start of the class, in a cell; without the scrutiny of reading it.
  std::optional<double> glance(std::size_t row, std::size_t column) const {
    const std::string_view cell = table_.cell(row, column);
    if (const auto range = parse_range(cell)) return range->low;
    const auto number = parse_number(cell, '.');
    return number ? number : parse_number(cell, ',');
  }

  bool mostly_whole(std::size_t column) const {
    std::ptrdiff_t balance = 0;
    for (std::size_t row = 0; row < rows_; ++row) {
      if (table_.missing(row, column)) continue;
      const auto value = glance(row, column);
      balance += value && *value == std::floor(*value) ? 1 : -1;
    }
    return balance > 0;
  }

  /// From row to row within each group.
  bool rises(std::size_t column) const {
    std::map<std::string_view, double> last;
    for (std::size_t row = 0; row < rows_; ++row) {
      const auto value = glance(row, column);
      if (!value) continue;
      const auto [before, first] = last.emplace(group(row), *value);
      if (!first && *value <= before->second) return false;
      before->second = *value;
    }
    return rows_ > last.size();
  }

  /// Rises from 0, as the classes of a frequency table do.
  bool lists_classes(std::size_t column) const {
    if (!rises(column) || names_time(name(column))) return false;
    for (std::size_t row = 0; row < rows_; ++row) {
      const auto value = glance(row, column);
      if (value == 0 || (value == 1 && options_.zero_truncated)) return true;
    }
    return false;
  }

  /// In a short table, what numbers the hosts from 0 may be meant as classes.
  void note_doubt_about_classes() {
    if (chosen_.frequency || options_.per_host || rows_ > 30) return;
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      if (taken(column) || !lists_classes(column)) continue;
      chosen_.notes.push_back(
          fmt::format("{0}: took each row for one host; for a frequency table, give --column {1} "
                      "--frequency {2}",
                      table_.name(), in_quotes(name(column)), in_quotes(name(chosen_.count))));
      return;
    }
  }

  void find_frequency_by_name() {
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      if (!taken(column) &&
          named_one_of(name(column),
                       " frequency frequencies freq freq. h\u00E4ufigkeit fr\u00E9quence effectif "
                       "frecuencia \u5EA6\u6570 \u983B\u5EA6 ")) {
        found.push_back(column);
      }
    }
    if (found.size() > 1) ask_for_frequency(found);
    if (!found.empty()) chosen_.frequency = found[0];
  }

  /// The free columns of values, without labels and measurements if others remain.
  void find_candidates() {
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      if (!taken(column) && table_.holds_values(column) && !is_label(column)) {
        candidates_.push_back(column);
      }
    }
    std::vector<std::size_t> whole = candidates_;
    std::erase_if(whole, [&](std::size_t column) { return !mostly_whole(column); });
    // Beside a list of classes, fractions are more likely shares of the hosts than measurements.
    const bool classes =
        count_ ? lists_classes(*count_) : whole.size() == 1 && lists_classes(whole[0]);
    if (!whole.empty() && (!classes || chosen_.frequency || options_.per_host)) candidates_ = whole;
  }

  std::vector<std::size_t> class_lists() const {
    std::vector<std::size_t> found = candidates_;
    std::erase_if(found, [&](std::size_t column) { return !lists_classes(column); });
    return found;
  }

  void find_frequency_by_shape() {
    const std::vector<std::size_t> lists = class_lists();
    if (!count_ && lists.size() == 1 && candidates_.size() > 1) {
      count_ = lists[0];
      std::erase(candidates_, lists[0]);
    }
    if (!count_ || !lists_classes(*count_) || candidates_.empty()) return;
    // A long run of rising numbers is as likely to number the hosts.
    if (candidates_.size() > 1 || (rows_ > 100 && !chosen_.by)) ask_for_frequency(candidates_);
    chosen_.frequency = candidates_[0];
  }

  [[noreturn]] void ask_for_frequency(const std::vector<std::size_t>& columns) const {
    throw InputError(fmt::format(
        "{}: this looks like a frequency table{}; choose the numbers of hosts with --frequency: "
        "{}. If each row is one host, give --per-host and --column",
        table_.name(), count_ ? " of " + in_quotes(name(*count_)) : "", list(columns)));
  }

  void find_count() {
    if (chosen_.frequency && class_lists().size() == 1) candidates_ = class_lists();
    if (candidates_.empty()) {
      throw InputError(fmt::format("{}: found no column of counts among {}; name it with --column",
                                   table_.name(), quoted_list(table_.columns(), "and")));
    }
    if (candidates_.size() > 1) {
      throw InputError(fmt::format(
          "{}: several columns could hold the counts; choose with --column: {}{}", table_.name(),
          list(candidates_),
          chosen_.frequency ? "" : ". If one gives numbers of hosts, name it with --frequency"));
    }
    count_ = candidates_[0];
  }

  const Table& table_;
  const CountOptions& options_;
  std::size_t rows_;  ///< how many are looked at
  std::optional<std::size_t> count_;
  std::vector<std::size_t> candidates_;
  CountColumns chosen_;
};

}  // namespace

CountColumns choose_count_columns(const Table& table, const CountOptions& options) {
  return CountColumnChooser(table, options).choose();
}

}  // namespace bracon::study
