#include "study/fits/counts/count_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"

namespace bracon::study {
namespace {

using ColumnSet = std::vector<std::size_t>;

template <class Test>
ColumnSet those_that(ColumnSet columns, const Test& test) {
  std::erase_if(columns, [&](std::size_t column) { return !test(column); });
  return columns;
}

/// Keeps those that pass, unless none does.
template <class Test>
void prefer(ColumnSet& columns, const Test& test) {
  if (ColumnSet passed = those_that(columns, test); !passed.empty()) columns = std::move(passed);
}

std::optional<std::size_t> column_if_named(const Table& table, const std::string& name) {
  return name.empty() ? std::nullopt : std::optional(table.column(name));
}

class CountColumnChooser {
 public:
  CountColumnChooser(const Table& table, const CountOptions& options)
      : table_(table),
        options_(options),
        evidence_(table, options, column_if_named(table, options.by)) {}

  CountColumns choose() && {
    if (options_.per_host && !options_.frequency.empty()) {
      throw InputError("--per-host and --frequency contradict each other; give one of them");
    }
    count_ = named(options_.column);
    chosen_.frequency = named(options_.frequency);
    chosen_.by = named(options_.by);
    if (undecided()) find_frequency_by_name();
    if (undecided() && !taken(1) && !chosen_.by && evidence_.is_tally_by_index()) {
      take_as_likely_classes(0, 1, evidence_.as_hosts(1));
    }
    find_candidates();
    if (undecided()) refuse_table_across();
    if (undecided()) find_frequency_by_evidence();
    if (!count_) find_count();
    chosen_.count = *count_;
    validate_count_columns(table_, options_, evidence_, chosen_);
    return std::move(chosen_);
  }

 private:
  const std::string& name(std::size_t column) const { return table_.columns()[column]; }
  bool undecided() const { return !chosen_.frequency && !options_.per_host; }
  bool taken(std::size_t column) const {
    return column == count_ || column == chosen_.frequency || column == chosen_.by;
  }
  ColumnSet free_columns() const {
    ColumnSet columns;
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      if (!taken(column)) columns.push_back(column);
    }
    return columns;
  }
  bool holds_amounts(std::size_t column) const {
    return !evidence_.holds_shares(column) && !names_cumulative(name(column));
  }

  std::optional<std::size_t> named(const std::string& given) const {
    const auto column = column_if_named(table_, given);
    if (column && taken(*column)) {
      throw InputError(
          fmt::format("{}: --column, --frequency and --by each need a column of "
                      "their own, but {} is given twice",
                      table_.name(), in_quotes(name(*column))));
    }
    return column;
  }

  void find_frequency_by_name() {
    ColumnSet found = those_that(free_columns(),
                                 [&](std::size_t column) { return names_frequency(name(column)); });
    if (found.empty()) return;
    prefer(found, [&](std::size_t column) { return holds_amounts(column); });
    if (!holds_amounts(found[0])) {  // "hosts" may stand beside "frequency (%)"
      const ColumnSet hosts = those_that(free_columns(), [&](std::size_t column) {
        return names_hosts(name(column)) && holds_amounts(column);
      });
      if (!hosts.empty()) found = hosts;
    }
    if (found.size() > 1) ask_for_frequency(found, count_);
    chosen_.frequency = found[0];
  }

  /// The free columns of values, without labels, measurements and shares if others remain.
  void find_candidates() {
    candidates_ = those_that(free_columns(), [&](std::size_t column) {
      return !evidence_.is_label(column) &&
             (holds_numbers(table_, column) || holds_percentages(table_, column) ||
              evidence_.finder().holds_hosts_and_shares(column));
    });
    drop_likely_labels();
    const ColumnSet plain = those_that(candidates_, [&](std::size_t column) {
      return evidence_.shape(column).whole && holds_amounts(column);
    });
    // Beside a list of classes and nothing else, fractions are more likely shares of the hosts.
    const auto lone = count_              ? (plain.empty() ? count_ : std::nullopt)
                      : plain.size() == 1 ? std::optional(plain[0])
                                          : std::nullopt;
    const bool shares = lone && undecided() &&
                        (evidence_.lists_classes(*lone) ||
                         (evidence_.may_list_classes(*lone) && evidence_.shape(*lone).runs()));
    if (!shares && (count_ || !plain.empty())) candidates_ = plain;
  }

  void drop_likely_labels() {
    const ColumnSet others = those_that(
        candidates_, [&](std::size_t column) { return !evidence_.may_be_label(column); });
    if (others.empty() && !count_) return;
    // "mouse" may yet count the mice in a trap, if frequencies evidently stand beside it.
    const auto beside = chosen_.frequency    ? chosen_.frequency
                        : others.size() == 1 ? std::optional(others[0])
                                             : std::nullopt;
    candidates_ = those_that(candidates_, [&](std::size_t column) {
      return !evidence_.may_be_label(column) ||
             (!count_ && !options_.per_host && beside && evidence_.lists_classes(column) &&
              !is_row_index(table_, column) && !names_burden(name(*beside)) &&
              evidence_.finder().profile(column, *beside) == Profile::smooth);
    });
  }

  /// The classes 0, 1, 2 ... in one row, and their frequencies in the next; or all hosts in one
  /// row.
  void refuse_table_across() const {
    if (table_.rows() > 3 || candidates_.size() < 4) return;
    std::vector<double> tops;
    for (const std::size_t column : candidates_) {
      const auto top = table_.has_header() ? parse_number(name(column)) : glance(table_, 0, column);
      if (top) tops.push_back(*top);
    }
    const bool classes =
        tops.size() > 2 && tops[0] <= 2 && tops[1] == tops[0] + 1 && tops[2] == tops[1] + 1;
    if (!classes && (table_.rows() > 1 || count_)) return;
    throw InputError(fmt::format(
        "{}: the {} seem to run along a row; transpose the table, so that each {} has a row. If "
        "each row is one host, give --per-host and --column",
        table_.name(), classes ? "classes" : "counts", classes ? "class" : "host"));
  }

  /// The one column that could hold the classes of a frequency table.
  std::optional<std::size_t> find_classes() const {
    if (count_) return count_;
    ColumnSet found = those_that(
        candidates_, [&](std::size_t column) { return evidence_.lists_classes(column); });
    if (found.size() != 1) {
      found = those_that(candidates_,
                         [&](std::size_t column) { return evidence_.may_list_classes(column); });
      prefer(found, [&](std::size_t column) { return !names_hosts(name(column)); });
      prefer(found, [&](std::size_t column) {
        return evidence_.shape(column).dense || evidence_.shape(column).has_ranges;
      });
    }
    return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
  }

  void find_frequency_by_evidence() {
    const auto classes = find_classes();
    if (!classes) return;
    ColumnSet others =
        those_that(candidates_, [&](std::size_t column) { return column != *classes; });
    prefer(others, [&](std::size_t column) { return evidence_.holds_hosts(column, *classes); });
    if (others.empty()) return;
    const RowsAre rows = evidence_.weigh(*classes, others[0], count_.has_value());
    if (rows == RowsAre::hosts) return;
    if (others.size() > 1) {
      if (count_ || evidence_.lists_classes(*classes)) ask_for_frequency(others, classes);
      return;
    }
    // Numbers in a run are no counts on hosts, unless the user says so.
    const std::string as_hosts =
        evidence_.as_hosts(count_ || !evidence_.shape(*classes).runs() ? *classes : others[0]);
    if (rows == RowsAre::either) ask_for_rows(*classes, others[0], as_hosts);
    if (rows == RowsAre::likely_classes)
      return take_as_likely_classes(*classes, others[0], as_hosts);
    count_ = classes;
    chosen_.frequency = others[0];
  }

  void take_as_likely_classes(std::size_t classes, std::size_t hosts, const std::string& as_hosts) {
    chosen_.notes.push_back(fmt::format(
        "{}: warning: took {} for the number of hosts with each count in {}; if each row is one "
        "host, give {}",
        table_.name(), in_quotes(name(hosts)), in_quotes(name(classes)), as_hosts));
    count_ = classes;
    chosen_.frequency = hosts;
  }

  [[noreturn]] void ask_for_rows(std::size_t classes, std::size_t hosts,
                                 const std::string& as_hosts) const {
    throw InputError(fmt::format(
        "{}: the rows may be classes or hosts. If {} is the number of hosts with each count in "
        "{}, give {}; if each row is one host, give {}{}",
        table_.name(), in_quotes(name(hosts)), in_quotes(name(classes)),
        evidence_.as_classes(classes, hosts), as_hosts,
        as_hosts == evidence_.as_hosts(hosts) ? "" : " or " + evidence_.as_hosts(hosts)));
  }

  [[noreturn]] void ask_for_frequency(const ColumnSet& columns,
                                      std::optional<std::size_t> classes) const {
    throw InputError(fmt::format(
        "{}: this looks like a frequency table{}; choose the numbers of hosts with --frequency: "
        "{}. If each row is one host, give --per-host and --column",
        table_.name(), classes ? " of " + in_quotes(name(*classes)) : "",
        column_list(table_, columns)));
  }

  void find_count() {
    if (chosen_.frequency) {
      ColumnSet lists = those_that(
          candidates_, [&](std::size_t column) { return evidence_.lists_classes(column); });
      if (lists.size() == 1) candidates_ = lists;
    }
    if (candidates_.empty() && chosen_.frequency && options_.frequency.empty()) {
      const ColumnSet labels = those_that(
          free_columns(), [&](std::size_t column) { return evidence_.may_list_classes(column); });
      if (labels.size() == 1)
        ask_for_rows(labels[0], *chosen_.frequency, evidence_.as_hosts(*chosen_.frequency));
    }
    if (candidates_.empty()) {
      throw InputError(fmt::format("{}: found no column of counts among {}; name it with --column",
                                   table_.name(), quoted_list(table_.columns(), "and")));
    }
    if (candidates_.size() > 1) {
      throw InputError(
          fmt::format("{}: several columns could hold the counts; choose with --column: {}{}",
                      table_.name(), column_list(table_, candidates_), frequency_advice()));
    }
    count_ = candidates_[0];
  }

  std::string frequency_advice() const {
    if (options_.per_host) return "";
    const ColumnSet frequencies = those_that(
        candidates_, [&](std::size_t one) { return evidence_.has_classes_as_row_names(one); });
    std::string plain =
        undecided() ? ". If one gives numbers of hosts, name it with --frequency" : "";
    const bool named_rows = !taken(0) && is_row_index(table_, 0) && evidence_.may_list_classes(0);
    if (!named_rows || (undecided() && frequencies.empty())) return plain;
    return plain + ". If the row names are the classes, give " +
           evidence_.as_classes(0, chosen_.frequency ? *chosen_.frequency : frequencies[0]);
  }

  const Table& table_;
  const CountOptions& options_;
  CountEvidence evidence_;
  std::optional<std::size_t> count_;
  ColumnSet candidates_;
  CountColumns chosen_;
};

}  // namespace

CountColumns choose_count_columns(const Table& table, const CountOptions& options) {
  return CountColumnChooser(table, options).choose();
}

}  // namespace bracon::study
