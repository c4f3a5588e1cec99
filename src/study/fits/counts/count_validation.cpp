// What is left to say of a table once its counts and frequencies are chosen.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "study/fits/counts/count_columns.hpp"
#include "study/fits/counts/hidden_frequencies.hpp"

namespace bracon::study {
namespace {

class CountValidator {
 public:
  CountValidator(const Table& table, const CountEvidence& evidence, CountColumns& chosen)
      : table_(table), evidence_(evidence), chosen_(chosen), rows_(all_rows(table)) {
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (!chosen.uses(column) && evidence.shape(column).filled > 0) unused_.push_back(column);
    }
  }

  void validate(const CountOptions& options) {
    if (chosen_.frequency) validate_frequencies(*chosen_.frequency, options);
    if (!chosen_.frequency && !options.per_host && !warn_of_hidden_frequencies()) validate_hosts();
    if (!chosen_.frequency) note_first_row();
    if (names_percentage(table_.columns()[chosen_.count])) {
      warn(fmt::format("{} is named like percentages, which are no counts", name(chosen_.count)));
    }
    check_for_codes(table_, chosen_.count, rows_, chosen_.notes, false);  // no count is negative
    name_groups();
  }

 private:
  std::string name(std::size_t column) const { return in_quotes(table_.columns()[column]); }
  void warn(const std::string& doubt) {
    chosen_.notes.push_back(table_.name() + ": warning: " + doubt);
  }

  void validate_frequencies(std::size_t column, const CountOptions& options) {
    const ColumnShape& shape = evidence_.shape(column);
    // Fractions are refused where they stand.
    if (evidence_.holds_shares(column) && (shape.whole || holds_percentages(table_, column))) {
      throw InputError(fmt::format(
          "{}: {} holds shares or percentages, which are not numbers of hosts; the tests and "
          "intervals depend on how many hosts were examined, so give the number in "
          "each class",
          table_.name(), name(column)));
    }
    if (names_cumulative(table_.columns()[column])) {
      throw InputError(fmt::format("{}: {} is cumulative; give the number of hosts in each class",
                                   table_.name(), name(column)));
    }
    chosen_.frequency_has_shares = evidence_.finder().holds_hosts_and_shares(column);
    if (chosen_.frequency_has_shares) {
      chosen_.notes.push_back(
          fmt::format("{}: read the numbers of hosts in {}, and not the percentages in brackets",
                      table_.name(), name(column)));
    }
    double hosts = 0;
    bool single = false;
    for (std::size_t row = 0; row < evidence_.finder().rows(); ++row) {
      hosts += glance(table_, row, column).value_or(0);
      single = single || glance(table_, row, column) == 1;
    }
    // A share of 1 per mille needs over 666 hosts, and then 1000 is not far wrong.
    const bool per_mille = std::abs(hosts - 1000) <= 5 && !single;
    if ((std::abs(hosts - 100) <= 2 || per_mille) && !chosen_.frequency_has_shares) {
      warn(
          fmt::format("{} adds up to {}, and was taken for so many hosts; {} would give "
                      "the wrong tests and intervals",
                      name(column), hosts, per_mille ? "shares per mille" : "percentages"));
    }
    const ColumnShape& classes = evidence_.shape(chosen_.count);
    if (classes.rises && shape.rises && shape.filled > 4) {
      warn(
          fmt::format("{} rises from class to class; if it is cumulative, give the number of hosts "
                      "in each class instead",
                      name(column)));
    }
    if (options.column.empty() && !chosen_.uses(0) && !evidence_.names_counts(chosen_.count) &&
        (evidence_.has_classes_as_row_names(chosen_.count) ||
         (evidence_.has_classes_as_row_names(column) && !classes.distinct && !classes.counts_up))) {
      warn(fmt::format("took {} for the classes; if the row names are, give {}",
                       name(chosen_.count), evidence_.as_classes(0, column)));
    }
    if (!classes.has_zero && classes.has_one && !options.zero_truncated) {
      warn(
          "there is no class 0, so no host was taken to have a count of 0; if such hosts were not "
          "recorded, give --zero-truncated");
    }
  }

  /// Frequencies as shares, as running sums or without their classes, for which there is no option.
  bool warn_of_hidden_frequencies() {
    const std::size_t count = chosen_.count;
    const auto groups = evidence_.finder().values(count);
    const std::string cure =
        "give a table with the number of hosts in each class; if each row is one host, give " +
        evidence_.as_hosts(count);
    const auto report = [&](const std::string& sign) {
      warn(fmt::format("took each row for one host, but {}; if so, {}", sign, cure));
      return true;
    };
    for (const std::size_t column : unused_) {
      if (!holds_shares_of_hosts(column, groups)) continue;
      const ColumnShape& own = evidence_.shape(count);
      if (evidence_.holds_shares(column) && own.dense && own.has_zero && own.filled > 4) {
        throw InputError(fmt::format(
            "{}: {} holds shares or percentages, which are not numbers of hosts; the tests and "
            "intervals depend on how many hosts were examined, so {}",
            table_.name(), name(column), cure));
      }
      return report(name(column) + " may be the share of hosts with each count");
    }
    if (std::all_of(groups.begin(), groups.end(), look_cumulative)) {
      return report(name(count) + " levels off, and may be cumulative frequencies");
    }
    const bool bare = std::none_of(unused_.begin(), unused_.end(), [&](std::size_t column) {
      return holds_numbers(table_, column);
    });
    return bare && std::all_of(groups.begin(), groups.end(), look_like_frequencies) &&
           report(name(count) + " tails off, and may be the frequencies of the counts 0, 1, 2 ...");
  }

  bool holds_shares_of_hosts(std::size_t column,
                             const std::vector<std::vector<double>>& counts) const {
    const ColumnShape& own = evidence_.shape(chosen_.count);
    if (!own.distinct || own.filled < 3) return false;
    // Without a heading to say so, a sum near 100 may be chance.
    const bool likely = !evidence_.shape(column).whole && own.has_zero && own.dense;
    if (!evidence_.holds_shares(column) && !likely) return false;
    const auto shares = evidence_.finder().values(column);
    return std::equal(shares.begin(), shares.end(), counts.begin(), are_shares_of_hosts);
  }

  /// Nothing tells headings such as 1,2 or 10,20 from counts, except that they rise.
  void note_first_row() {
    const auto advised = [](const std::string& note) { return note.ends_with("--header"); };
    if (table_.has_header() || table_.options().header ||
        std::any_of(table_.notes().begin(), table_.notes().end(), advised)) {
      return;
    }
    std::vector<double> tops;
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      const auto top = glance(table_, 0, column);
      if (!top) continue;
      if (evidence_.shape(column).rises || (!tops.empty() && *top <= tops.back())) return;
      tops.push_back(*top);
    }
    if (tops.size() < 2) return;
    chosen_.notes.push_back(table_.place(0) +
                            ": took this line for data; if it names the columns, give --header");
  }

  /// Each row was taken for one host, and the user did not say so.
  void validate_hosts() {
    const std::size_t count = chosen_.count;
    const ColumnShape& own = evidence_.shape(count);
    const bool runs = own.runs() && own.filled > 4;
    for (const std::size_t column : unused_) {
      const bool numbers = holds_numbers(table_, column);
      if (runs && !numbers && !holds_groups(table_, column, rows_) &&
          mostly(table_, column, starts_with_digit)) {
        table_.reject(
            0, column,
            fmt::format(
                "is not a plain number, and {} runs in order as classes do; if these "
                "are numbers of hosts, write them plainly; if each row is one host, give {}",
                name(count), evidence_.as_hosts(count)));
      }
      if (!numbers) continue;
      if (evidence_.holds_hosts(column, count) && !evidence_.may_be_label(column)) {
        return warn_of_classes(count, column);
      }
      if (own.counts_up && !evidence_.is_label(column) && !holds_groups(table_, column, rows_)) {
        return warn_of_classes(count, column);
      }
      if (could_be_classes(column)) return warn_of_classes(column, count);
      if (evidence_.may_list_classes(count) && own.filled > 2 &&
          (runs || !evidence_.is_label(column)) &&
          evidence_.finder().profile(count, column) == Profile::smooth) {
        return warn_of_classes(count, column);
      }
    }
    if (runs) {
      warn(fmt::format(
          "{} runs in order, as classes and the numbers of hosts in a list do, but was taken "
          "for counts on hosts; --column chooses another",
          name(count)));
    }
  }

  static bool starts_with_digit(std::string_view cell) { return cell[0] >= '0' && cell[0] <= '9'; }

  /// What numbers the hosts may be meant as classes, of which the counts are the frequencies.
  bool could_be_classes(std::size_t column) const {
    const ColumnShape& shape = evidence_.shape(column);
    if (!evidence_.may_list_classes(column) || !(shape.has_zero || shape.has_one)) return false;
    const bool label = evidence_.is_label(column) || evidence_.may_be_label(column);
    if (label && shape.filled > 100) return false;  // neighbours in a long survey are often alike
    const ColumnShape& counts = evidence_.shape(chosen_.count);
    return evidence_.finder().profile(column, chosen_.count) == Profile::smooth ||
           (counts.falls && !counts.has_zero) ||
           (!label && evidence_.lists_classes(column) && shape.filled <= 30);
  }

  void warn_of_classes(std::size_t classes, std::size_t frequency) {
    warn("took each row for one host; for a frequency table, give " +
         evidence_.as_classes(classes, frequency));
  }

  bool varies_within_groups(std::size_t column) const {
    std::map<std::string_view, std::string_view> seen;
    for (const std::size_t row : rows_) {
      const std::string_view cell = table_.cell(row, column);
      const std::string_view group = chosen_.by ? table_.cell(row, *chosen_.by) : "";
      if (seen.try_emplace(group, cell).first->second != cell) return true;
    }
    return false;
  }

  void name_groups() {
    std::vector<std::size_t> groups;
    for (const std::size_t column : unused_) {
      if (holds_groups(table_, column, rows_) && varies_within_groups(column))
        groups.push_back(column);
    }
    if (groups.empty()) return;
    std::stable_partition(groups.begin(), groups.end(), [&](std::size_t column) {
      return names_group(table_.columns()[column]);
    });
    warn(
        fmt::format("pooled the groups in {}, and groups that differ look aggregated; to fit them "
                    "apart, give {}",
                    column_list(table_, groups, "and"), column_option("--by", table_, groups[0])));
  }

  const Table& table_;
  const CountEvidence& evidence_;
  CountColumns& chosen_;
  std::vector<std::size_t> rows_;
  std::vector<std::size_t> unused_;
};

}  // namespace

void validate_count_columns(const Table& table, const CountOptions& options,
                            const CountEvidence& evidence, CountColumns& chosen) {
  CountValidator(table, evidence, chosen).validate(options);
}

}  // namespace bracon::study
