#include "bracon/study/field_counts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/columns.hpp"
#include "study/fits/counts/count_columns.hpp"

namespace bracon {
namespace {

/// `of_fractions` ends the message for a fractional value.
double whole_cell(const Table& table, std::size_t row, std::size_t column, double value,
                  double limit, std::string_view meaning, std::string_view of_fractions) {
  const std::string_view cell = table.cell(row, column);
  if (value < 0) {
    table.reject(row, column,
                 fmt::format("is negative; {} must be a whole number from 0. If it is a code for a "
                             "missing value, give --missing={}",
                             meaning, shell_word(cell)));
  }
  if (value != std::floor(value)) {
    const bool two_cells = table.columns().size() == 1 && cell.find(',') != std::string_view::npos;
    table.reject(
        row, column,
        fmt::format("is fractional; {} must be a whole number from 0{}", meaning,
                    two_cells
                        ? ". If the comma stands between two cells, give each column a heading"
                        : of_fractions));
  }
  if (value > limit) table.reject(row, column, fmt::format("is over the limit of {:g}", limit));
  return value + 0.0;  // not -0
}

/// Gathers a table's rows into the classes of each group.
class CountTally {
 public:
  CountTally(const Table& table, const CountOptions& options, const study::CountColumns& columns)
      : table_(table), columns_(columns), lowest_(options.zero_truncated ? 1 : 0) {
    if (!options.right_truncated) return;
    highest_ = static_cast<double>(*options.right_truncated);
    if (highest_ <= lowest_ || highest_ > FieldCounts::max_count) {
      throw InputError(fmt::format("--right-truncated is {}; give a count from {} to {:g}",
                                   *options.right_truncated, lowest_ + 1, FieldCounts::max_count));
    }
  }

  void add(std::size_t row) {
    for (const auto column : {std::optional(columns_.count), columns_.frequency, columns_.by}) {
      if (column && table_.missing(row, *column)) {
        if (blank_rows_++ == 0) first_blank_ = row;
        return;
      }
    }
    const CountClass seen = class_in(row);
    Group& group = group_of(row);
    if (seen.hosts == 0) return;
    if (seen.high < lowest_ || seen.low > highest_) {
      hosts_outside_ += seen.hosts;
      return;
    }
    if (seen.low < lowest_ || seen.high > highest_) {
      table_.reject(row, columns_.count, "lies across a truncation; truncate between two classes");
    }
    const auto [entry, added] = group.hosts.try_emplace({seen.low, seen.high}, 0);
    entry->second += seen.hosts;
    group.total += seen.hosts;
    if (!added && columns_.frequency && !first_repeat_) first_repeat_ = row;
    if (added) {
      check_limit(row, ++classes_, FieldCounts::max_classes, "different counts");
      if (!seen.exact()) check_limit(row, ++ranges_, FieldCounts::max_ranges, "censored classes");
    }
    check_limit(row, group.total, FieldCounts::max_hosts, "hosts");
  }

  void finish(FieldCounts& field) const {
    field.skipped_rows = blank_rows_;
    if (blank_rows_ > 0) {
      field.notes.push_back(fmt::format("{}: skipped {} with a blank or NA cell{}",
                                        table_.place(first_blank_), counted(blank_rows_, "row"),
                                        blank_rows_ > 1 ? ", from this line on" : ""));
    }
    if (hosts_outside_ > 0) {
      field.notes.push_back(fmt::format("{}: left out {} beyond the truncation", table_.name(),
                                        counted(hosts_outside_, "host")));
    }
    if (first_repeat_) {
      field.notes.push_back(table_.place(*first_repeat_) +
                            ": a class occurs again, and its frequencies were added up; "
                            "--by fits groups apart");
    }
    for (const Group& group : groups_) {
      if (group.hosts.empty()) {
        field.notes.push_back(
            fmt::format("{}: the group {} has no hosts", table_.name(), in_quotes(group.name)));
        continue;
      }
      CountGroup& kept = field.groups.emplace_back();
      if (columns_.by) kept.name = std::string(group.name);
      note_overlap(group, field);
      kept.sample = {{}, lowest_, highest_};
      for (const auto& [range, hosts] : group.hosts) {
        kept.sample.classes.push_back({range.first, range.second, hosts});
      }
    }
    if (field.groups.empty()) {
      throw InputError(fmt::format(
          "{}: no host is left to fit in column {}: every row is blank, NA, of frequency 0 or "
          "beyond the truncation",
          table_.name(), in_quotes(field.column)));
    }
  }

 private:
  struct Group {
    std::string_view name;
    std::map<std::pair<double, double>, double> hosts;
    double total = 0;
  };

  CountClass class_in(std::size_t row) const {
    CountClass seen{.hosts = 1};
    if (const auto range = parse_range(table_.cell(row, columns_.count))) {
      if ((std::isinf(range->high) ? range->low : range->high) > FieldCounts::max_count) {
        table_.reject(row, columns_.count,
                      fmt::format("is over the limit of {:g}", FieldCounts::max_count));
      }
      // "<5" starts, like an open class ends, where sight does.
      const bool open_below = range->low == 0 && table_.cell(row, columns_.count)[0] != '0';
      seen.low = open_below && range->high >= lowest_ ? lowest_ : range->low;
      // An open class ends where sight does.
      seen.high = std::isinf(range->high) && range->low <= highest_ ? highest_ : range->high;
    } else {
      seen.low = whole_cell(table_, row, columns_.count, table_.number(row, columns_.count).value(),
                            FieldCounts::max_count, "a count", "");
      seen.high = seen.low;
    }
    if (columns_.frequency) {
      const std::size_t column = *columns_.frequency;
      const auto both = columns_.frequency_has_shares
                            ? parse_count_and_share(table_.cell(row, column))
                            : std::nullopt;
      seen.hosts =
          whole_cell(table_, row, column, both ? both->count : table_.number(row, column).value(),
                     FieldCounts::max_hosts, "a number of hosts",
                     ", and percentages or shares are not numbers of hosts");
    }
    return seen;
  }

  /// 0-5 beside 5-10 may be meant as 0-4.
  void note_overlap(const Group& group, FieldCounts& field) const {
    std::optional<std::pair<double, double>> before;
    for (const auto& [range, hosts] : group.hosts) {
      if (columns_.frequency && before && range.first <= before->second) {
        field.notes.push_back(fmt::format(
            "{}: warning: two classes include the count {}; a class includes both its ends",
            table_.name(), range.first));
        return;
      }
      before = range;
    }
  }

  Group& group_of(std::size_t row) {
    const std::string_view name = columns_.by ? table_.cell(row, *columns_.by) : "";
    const auto [entry, added] = indices_.try_emplace(name, groups_.size());
    if (added) groups_.push_back({.name = name});
    check_limit(row, groups_.size(), FieldCounts::max_groups, "groups");
    return groups_[entry->second];
  }

  void check_limit(std::size_t row, double amount, double limit, std::string_view things) const {
    if (amount <= limit) return;
    throw InputError(fmt::format("{}: the table has more than the limit of {:g} {}",
                                 table_.place(row), limit, things));
  }

  const Table& table_;
  const study::CountColumns& columns_;
  double lowest_;
  double highest_ = CountDistribution::unbounded;
  std::vector<Group> groups_;
  std::map<std::string_view, std::size_t> indices_;
  std::size_t classes_ = 0;
  std::size_t ranges_ = 0;
  std::uint64_t blank_rows_ = 0;
  std::size_t first_blank_ = 0;
  std::optional<std::size_t> first_repeat_;
  double hosts_outside_ = 0;
};

}  // namespace

FieldCounts fit_field_counts(const Table& table, const CountOptions& options) {
  if (!options.by.empty()) {
    if (const auto filled = table.filled_down(table.column(options.by))) {
      return fit_field_counts(*filled, options);
    }
  }
  const study::CountColumns columns = study::choose_count_columns(table, options);
  FieldCounts field{.table = table.name(), .column = table.columns()[columns.count]};
  if (columns.frequency) field.frequency = table.columns()[*columns.frequency];
  if (columns.by) field.by = table.columns()[*columns.by];
  field.notes = table.notes();
  field.notes.insert(field.notes.end(), columns.notes.begin(), columns.notes.end());

  CountTally tally(table, options, columns);
  for (std::size_t row = 0; row < table.rows(); ++row) tally.add(row);
  tally.finish(field);
  for (CountGroup& group : field.groups) group.fit = fit_count_sample(group.sample);
  return field;
}

}  // namespace bracon
