#include "study/fits/counts/count_evidence.hpp"

#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"

namespace bracon::study {

CountEvidence::CountEvidence(const Table& table, const CountOptions& options,
                             std::optional<std::size_t> by)
    : table_(table), zero_truncated_(options.zero_truncated), grouped_(by), finder_(table, by) {
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    shapes_.push_back(finder_.shape(column));
  }
}

// A column called "fish" may as well give numbers of fish, but then does not rise from row to row.
bool CountEvidence::is_label(std::size_t column) const {
  const std::string word = lower_case(name(column));
  if (word.ends_with("_id") || word.ends_with(" id") || named_one_of(word, " id index row ")) {
    return true;
  }
  if (word == "column 1" && is_row_index(table_, column)) return true;
  return shape(column).rises &&
         ((table_.has_header() && word == "column 1") ||
          named_one_of(
              word,
              " host sample individual specimen animal fish plant leaf tree plot quadrat trap "));
}

bool CountEvidence::may_be_label(std::size_t column) const {
  if (is_row_index(table_, column)) return true;
  if (!shape(column).distinct || shape(column).has_ranges || names_burden(name(column)))
    return false;
  if (mentions_one_of(name(column), " id tag code ")) return true;
  // Sorted by their counts, hosts lose their order.
  if (shape(column).dense && named_one_of(name(column), " host individual specimen subject "))
    return true;
  return shape(column).rises && !names_hosts(name(column)) &&
         (named_one_of(name(column), " no no. nr nr. ") ||
          mentions_one_of(
              name(column),
              " host sample individual specimen animal plant leaf tree plot quadrat trap "
              "mouse rat vole rabbit bird chick cat dog cow lamb frog toad lizard snail "
              "bee subject patient person child cage nest seed bean fruit record "));
}

bool CountEvidence::lists_classes(std::size_t column) const {
  const ColumnShape& seen = shape(column);
  return seen.rises && !names_time(name(column)) &&
         (seen.has_zero || (seen.has_one && zero_truncated_));
}

bool CountEvidence::may_list_classes(std::size_t column) const {
  const ColumnShape& seen = shape(column);
  return seen.whole && seen.distinct && !names_time(name(column)) && !holds_shares(column);
}

bool CountEvidence::holds_shares(std::size_t column) const {
  return (names_percentage(name(column)) || names_percentage(table_.unit(column)) ||
          holds_percentages(table_, column)) &&
         !finder_.holds_hosts_and_shares(column);
}

bool CountEvidence::names_counts(std::size_t column) const {
  return names_burden(name(column)) || named_one_of(name(column), " count counts k class ");
}

bool CountEvidence::holds_hosts(std::size_t column, std::size_t classes) const {
  // Beside "worms", "count" is the heading of pandas's value_counts.
  return names_hosts(name(column)) || finder_.holds_hosts_and_shares(column) ||
         (named_one_of(name(column), " count counts number size 0 ") &&
          names_burden(name(classes)));
}

bool CountEvidence::is_tally_by_index() const {
  if (table_.columns().size() != 2 || !is_row_index(table_, 0) || !may_list_classes(0))
    return false;
  const ColumnShape& tally = shape(1);
  const bool unnamed = named_one_of(name(1), " count size 0 x v1 ") || names_hosts(name(1));
  return unnamed && shape(0).has_zero && !tally.has_zero && (tally.falls || tally.rises) &&
         finder_.profile(0, 1) == Profile::smooth;
}

bool CountEvidence::has_classes_as_row_names(std::size_t frequency) const {
  return frequency != 0 && is_row_index(table_, 0) && lists_classes(0) &&
         finder_.profile(0, frequency) == Profile::smooth;
}

RowsAre CountEvidence::weigh(std::size_t classes, std::size_t other, bool given) const {
  if (lists_classes(classes)) return weigh_list(classes, other, given);
  if (!may_list_classes(classes)) return RowsAre::hosts;
  const ColumnShape& seen = shape(classes);
  const bool named = holds_hosts(other, classes) || holds_shares(other);
  const bool by_frequency = shape(other).falls;  // as value_counts sorts them
  const bool smooth = finder_.profile(classes, other) == Profile::smooth;
  // A few counts on hosts may be different and in order by chance.
  const bool ordered = seen.runs() ? seen.filled > 3 || (smooth && seen.filled == 3)
                                   : seen.filled > 4 && (by_frequency || smooth);
  if (named &&
      (seen.has_ranges || (ordered && (names_counts(classes) || (smooth && seen.dense))))) {
    return RowsAre::likely_classes;
  }
  const bool suspect = given ? seen.runs() && seen.filled > 4 && smooth
                             : (seen.dense && seen.filled > 3) || seen.has_ranges || named;
  return suspect || (seen.has_ranges && seen.filled > 4) ? RowsAre::either : RowsAre::hosts;
}

RowsAre CountEvidence::weigh_list(std::size_t classes, std::size_t other, bool given) const {
  const Profile profile = finder_.profile(classes, other);
  const bool smooth = profile == Profile::smooth;
  const bool counts = given || names_counts(classes);
  const bool named = holds_hosts(other, classes) || !shape(other).whole;
  if (shape(classes).has_ranges || holds_shares(other) || (named && counts))
    return RowsAre::classes;
  // A long run of rising numbers is as likely to number the hosts.
  if (finder_.rows() > 100 && !grouped_) return RowsAre::either;
  if (shape(other).runs() && shape(other).rises && shape(other).filled > 3) return RowsAre::either;
  if (counts) return smooth ? RowsAre::classes : RowsAre::likely_classes;
  const bool burdens = names_burden(name(other)) && !named;
  if (smooth) return burdens || may_be_label(classes) ? RowsAre::likely_classes : RowsAre::classes;
  if (burdens || (profile == Profile::rough && shape(classes).dense)) return RowsAre::either;
  return RowsAre::likely_classes;
}

std::string CountEvidence::as_classes(std::size_t classes, std::size_t frequency) const {
  return column_option("--column", table_, classes) + ' ' +
         column_option("--frequency", table_, frequency);
}

std::string CountEvidence::as_hosts(std::size_t count) const {
  return column_option("--per-host --column", table_, count);
}

}  // namespace bracon::study
