#include "table/layout.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "bracon/core/text.hpp"
#include "bracon/table/cell.hpp"
#include "table/fields.hpp"

namespace bracon {
namespace {

constexpr std::size_t sample_rows = 300;
constexpr std::size_t sample_bytes = std::size_t{1} << 20U;

struct SampleRow {
  enum class Kind : std::uint8_t { missing, value, text };

  Fields fields;
  std::vector<Kind> kinds;
  std::string comment_above;

  std::size_t width() const { return kinds.size(); }
  std::size_t count(Kind kind) const { return std::count(kinds.begin(), kinds.end(), kind); }
  std::size_t values() const { return count(Kind::value); }
  std::size_t texts() const { return count(Kind::text); }
};

std::vector<SampleRow> sample_of(std::string_view text, char separator) {
  using Kind = SampleRow::Kind;
  std::vector<SampleRow> sample;
  FieldReader reader(text, separator);
  SampleRow row;
  while (sample.size() < sample_rows && reader.next(row.fields)) {
    if (row.fields.comment) {
      row.comment_above = row.fields.cells[0];
      continue;
    }
    for (const std::string& cell : row.fields.cells) {
      row.kinds.push_back(is_missing_cell(cell) ? Kind::missing
                          : is_value_cell(cell) ? Kind::value
                                                : Kind::text);
    }
    sample.push_back(std::exchange(row, {}));
  }
  return sample;
}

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
    return spans && row.texts() > texts.value_or(0);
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
  const bool fits = !comment.empty() && comment[0].width() == first.width() &&
                    comment[0].texts() == first.width();
  return fits ? comment[0].fields.cells : std::vector<std::string>();
}

}  // namespace

bool is_value_cell(std::string_view cell) {
  return parse_number(cell, '.') || parse_number(cell, ',') || parse_range(cell) ||
         parse_date(cell, DateOrder::day_first) || parse_date(cell, DateOrder::month_first) ||
         starts_with_error_value(cell);
}

TableLayout find_layout(std::string_view text) {
  TableLayout layout{.separator = find_separator(text)};
  std::vector<SampleRow> sample = sample_of(text, layout.separator);
  if (lower_case(text.substr(0, 4)) == "sep=" && !sample.empty()) sample.erase(sample.begin());
  const RowJudge judge(sample);

  const std::size_t start = skip_details(sample, judge);
  std::size_t first = start;
  while (first < sample.size() && !judge.data(sample[first])) ++first;
  if (first == sample.size()) {  // every row has a flaw, which reading it will name
    while (first > start && sample[first - 1].values() > 0) --first;
    if (first == sample.size()) return layout;
  }

  const std::optional<std::size_t> header = find_header(sample, judge, start, first);
  if (header) {
    layout.header = sample[*header].fields.cells;
    const bool units = *header + 1 < first && judge.names(sample[*header + 1]) &&
                       is_units_row(sample[*header + 1], sample[*header]);
    first = *header + (units ? 2 : 1);
    // R's write.table gives its row names no heading.
    if (sample[first].fields.starts_quoted && sample[first].fields.cells.size() > 1 &&
        sample[first].fields.cells[0] == "1" && sample[first].width() == layout.header.size() + 1) {
      layout.header.emplace(layout.header.begin());
    }
  } else {
    while (first > start && judge.texts(sample[first - 1]) == 0 &&
           sample[first - 1].texts() < sample[first - 1].width()) {
      --first;  // rows of missing values
    }
    layout.header = commented_header(sample[first], layout.separator);
  }
  layout.first_line = sample[first].fields.line;
  for (std::size_t i = 0; i < first; ++i) {
    if (i != header) layout.skipped_lines.push_back(sample[i].fields.line);
  }
  return layout;
}

}  // namespace bracon
