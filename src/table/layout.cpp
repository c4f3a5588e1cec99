#include "table/layout.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "table/headings.hpp"
#include "table/sample.hpp"

namespace bracon {
namespace {

constexpr std::size_t sample_bytes = std::size_t{1} << 20U;

/// How well a separator explains the sample; greater is better. The later rows are the ones sure
/// to be data: each should yield a value, and a header should be as wide as they are.
std::optional<std::pair<int, std::size_t>> merit_of(std::string_view text, char separator) {
  const std::vector<SampleRow> sample = sample_of(text, separator);
  const auto any_row = [&](auto test) { return std::any_of(sample.begin(), sample.end(), test); };
  if (!any_row([&](const SampleRow& row) {
        return row.values() > 0 && (row.fields.separated || separator == no_separator);
      })) {
    return std::nullopt;
  }
  int merit = 0;
  std::size_t values = 0;
  std::size_t width = 0;
  std::optional<std::size_t> texts;
  for (const SampleRow& row : std::span(sample).subspan(sample.size() / 2)) {
    const bool data = row.values() > 0 || row.texts() < row.width();
    if (!data || (separator == runs_of_spaces && row.width() == 1)) --merit;
    if (row.values() == 0) continue;
    values += row.values();
    width = std::max(width, row.width());
    texts = std::min(texts.value_or(row.texts()), row.texts());
  }
  const bool headed = any_row([&](const SampleRow& row) {
    const bool spans = separator == runs_of_spaces ? row.width() == width : row.width() >= width;
    // Undivided, "0.5,1.0" is text, but no heading.
    const bool numbers = separator == no_separator && row.width() == 1 &&
                         row.fields.cells[0].find_first_not_of("0123456789.,") == std::string::npos;
    return spans && !numbers && row.texts() > texts.value_or(0);
  });
  return std::pair(merit + (headed ? 1 : 0), values);
}

char find_separator(std::string_view text) {
  // Excel's own way to say it.
  const std::string first = lower_case(text.substr(0, 5));
  if (first.size() == 5 && first.starts_with("sep=") && first[4] != '"') return text[4];
  char best = ',';
  std::optional<std::pair<int, std::size_t>> best_merit;
  for (const char separator : {'\t', ';', ',', '|', no_separator, runs_of_spaces}) {
    const auto merit = merit_of(text.substr(0, sample_bytes), separator);
    if (merit > best_merit) {
      best = separator;
      best_merit = merit;
    }
  }
  return best;
}

/// Tells names from data by what rows hold in the columns that are mostly values.
class RowJudge {
 public:
  explicit RowJudge(const std::vector<SampleRow>& sample) {
    for (const SampleRow& row : sample) {
      if (row.values() == 0) continue;
      balance_.resize(std::max(balance_.size(), row.width()));
      for (std::size_t i = 0; i < row.width(); ++i) {
        if (row.kinds[i] == SampleRow::Kind::value) balance_[i] += 2;
        if (row.kinds[i] == SampleRow::Kind::text) balance_[i] -= 1;
      }
    }
  }

  bool data(const SampleRow& row) const { return values(row) > 0 && texts(row) == 0; }
  /// Text over a column of values, and not in the first cell alone, where a title would be.
  bool names(const SampleRow& row) const {
    const bool one_column = std::count_if(balance_.begin(), balance_.end(),
                                          [](int balance) { return balance > 0; }) == 1;
    return values(row) == 0 && texts(row) > 0 && (row.width() > 1 || one_column);
  }
  std::size_t values(const SampleRow& row) const { return count(row, SampleRow::Kind::value); }
  std::size_t texts(const SampleRow& row) const { return count(row, SampleRow::Kind::text); }

 private:
  std::size_t count(const SampleRow& row, SampleRow::Kind kind) const {
    std::size_t found = 0;
    for (std::size_t i = 0; i < std::min(row.width(), balance_.size()); ++i) {
      if (balance_[i] > 0 && row.kinds[i] == kind) ++found;
    }
    return found;
  }

  std::vector<int> balance_;
};

/// Past a block of details such as "Hosts,150", if an empty row and a header follow it.
std::size_t skip_details(const std::vector<SampleRow>& sample, const RowJudge& judge) {
  std::size_t start = 0;
  bool headed = false;
  for (std::size_t i = 0; i < sample.size() && i < 40; ++i) {
    const SampleRow& row = sample[i];
    if (row.fields.gap > 0 && row.width() > 1 && judge.names(row)) {
      start = i;
      headed = false;
    }
    if (row.width() == 0 || row.kinds[0] != SampleRow::Kind::text) break;
    if (headed && judge.data(row)) break;  // a first table, whose rows are no details
    headed = headed || (row.width() > 1 && judge.names(row));
  }
  return start;
}

bool is_units_row(const SampleRow& row, const SampleRow& above) {
  const auto unit = [&](const std::string& cell) {
    if (cell.empty() || cell == "-" || cell[0] == '(' || cell[0] == '[') return true;
    constexpr std::string_view units =
        " % n no. ind ind. individuals s min h hours d days weeks months y yr years mm cm m km "
        "mg g kg ml l ";
    return above.width() > 1 && above.texts() >= row.texts() &&
           units.find(' ' + lower_case(cell) + ' ') != std::string_view::npos;
  };
  return std::all_of(row.fields.cells.begin(), row.fields.cells.end(), unit);
}

/// "about 3" under "count", or "north,many" under "site,count", is a bad first row of data. It must
/// not pass for a header under a title.
bool is_spoilt_data(const SampleRow& row, const SampleRow& above, const RowJudge& judge) {
  if (row.fields.gap > 0) return false;
  if (row.width() > 1) return judge.texts(row) == 1 && above.texts() >= row.width();
  const std::string& cell = row.fields.cells[0];
  const std::size_t digit = cell.find_first_of("0123456789");
  return digit != std::string::npos && digit == cell.find_first_of("0123456789_");
}

std::optional<std::size_t> find_header(const std::vector<SampleRow>& sample, const RowJudge& judge,
                                       std::size_t start, std::size_t first_data) {
  for (std::size_t i = first_data; i-- > start;) {
    if (!judge.names(sample[i])) continue;
    const bool under_names = i > start && judge.names(sample[i - 1]);
    if (!under_names) return i;
    const SampleRow& above = sample[i - 1];
    if (!is_units_row(sample[i], above) && !is_spoilt_data(sample[i], above, judge)) return i;
  }
  // Some names may be numbers, as in "count,1999,2000".
  for (std::size_t i = first_data; i-- > start;) {
    if (sample[i].width() > 1 && judge.texts(sample[i]) > 0) return i;
  }
  return std::nullopt;
}

/// The names in a comment, as NumPy and gnuplot have them, if there is one for each column.
std::vector<std::string> commented_header(const SampleRow& first, char separator) {
  const std::vector<SampleRow> comment = sample_of(first.comment_above, separator);
  if (comment.empty() || comment[0].width() != first.width()) return {};
  std::vector<std::string> names = comment[0].fields.cells;
  const bool numbered = names[0].empty();  // "#,worms"
  if (numbered) names[0] = "#";
  return comment[0].texts() + (numbered ? 1 : 0) == first.width() ? names
                                                                  : std::vector<std::string>();
}

std::size_t below_header(const std::vector<SampleRow>& sample, const RowJudge& judge,
                         std::size_t header, std::size_t first_data) {
  const bool units = header + 1 < first_data && judge.names(sample[header + 1]) &&
                     is_units_row(sample[header + 1], sample[header]);
  return header + (units ? 2 : 1);
}

std::size_t above_missing_rows(const std::vector<SampleRow>& sample, const RowJudge& judge,
                               std::size_t start, std::size_t first) {
  while (first > start && judge.texts(sample[first - 1]) == 0 &&
         sample[first - 1].texts() < sample[first - 1].width()) {
    --first;
  }
  return first;
}

/// As when R writes a date with its time, unquoted, under one heading.
bool splits_values(const SampleRow& header, const SampleRow& row) {
  const std::vector<std::string>& cells = row.fields.cells;
  return row.width() > header.width() + (row.fields.quoted(0) && header.fields.quoted(0) ? 1 : 0) &&
         std::adjacent_find(cells.begin(), cells.end(), are_parts_of_one_value) != cells.end();
}

/// The row above the data that is one name short because the rows start with their own names.
/// Its names stand over the wrong columns, so that their kinds say nothing.
std::optional<std::size_t> header_over_row_names(const std::vector<SampleRow>& sample,
                                                 TableLayout& layout) {
  for (std::size_t i = 0; i + 1 < sample.size() && i < 40; ++i) {
    const SampleRow& row = sample[i];
    if (row.width() == 0 || (row.values() > 0 && !row.fields.quoted(0))) continue;
    if (sample[i + 1].values() == 0 || sample[i + 1].fields.gap > 0) continue;
    const RowNames names = find_row_names(row, std::span(sample).subspan(i + 1), layout.separator);
    if (names == RowNames::none) continue;
    // Then the next row is the header, with a number among its names.
    if (names == RowNames::likely && sample[i + 1].texts() > sample.back().texts()) continue;
    layout.row_names_in_doubt = names == RowNames::likely;
    return i;
  }
  return std::nullopt;
}

/// Decides on a first row of values that has no names above it, or only a title.
bool takes_values_for_header(std::span<const SampleRow> rows, bool under_names,
                             std::optional<bool> has_header, TableLayout& layout) {
  if (has_header) return *has_header && !under_names && rows.size() > 1;
  const FirstRow verdict = judge_first_row(rows);
  layout.first_row_in_doubt = verdict == FirstRow::doubtful && !under_names;
  layout.header_of_values = verdict == FirstRow::heading && (!under_names || rows[0].values() > 1);
  return layout.header_of_values;
}

}  // namespace

TableLayout find_layout(std::string_view text, std::optional<char> separator,
                        std::optional<bool> has_header) {
  TableLayout layout{.separator = separator ? *separator : find_separator(text)};
  std::vector<SampleRow> sample = sample_of(text, layout.separator);
  if (layout.separator == runs_of_spaces && sample.size() > 1 && sample[0].values() == 0 &&
      splits_values(sample[0], sample[1]) && sample[0].width() > 1) {
    layout.joins_parts = true;
    sample = sample_of(text, layout.separator, true);
  }
  if (lower_case(text.substr(0, 4)) == "sep=" && !sample.empty()) sample.erase(sample.begin());
  const RowJudge judge(sample);

  const std::size_t start = skip_details(sample, judge);
  std::size_t first = start;
  while (first < sample.size() && !judge.data(sample[first])) ++first;
  if (first == sample.size()) {  // every row has a flaw, which reading it will name
    while (first > start && sample[first - 1].values() > 0) --first;
    if (first == sample.size()) return layout;
  }

  const bool headless = has_header == false;
  std::optional<std::size_t> header =
      headless ? std::nullopt : header_over_row_names(sample, layout);
  if (header) {
    layout.header = sample[*header].fields.cells;
    layout.header.emplace(layout.header.begin());
    first = *header + 1;
  } else {
    if (!headless) header = find_header(sample, judge, start, first);
    if (!headless && !header) layout.header = commented_header(sample[first], layout.separator);
    if (takes_values_for_header(std::span(sample).subspan(first), header || !layout.header.empty(),
                                has_header, layout)) {
      header = first++;
    }
    if (header) layout.header = sample[*header].fields.cells;
    first = header ? below_header(sample, judge, *header, first)
                   : above_missing_rows(sample, judge, start, first);
    if (header && first == *header + 2) layout.units = sample[first - 1].fields.cells;
    if (!headless && layout.header.empty()) {
      layout.header = commented_header(sample[first], layout.separator);
    }
  }
  if (header) layout.header_line = sample[*header].fields.line;
  layout.first_line = sample[first].fields.line;
  for (std::size_t i = 0; i < first; ++i) {
    if (i != header) layout.skipped_lines.push_back(sample[i].fields.line);
  }
  return layout;
}

}  // namespace bracon
