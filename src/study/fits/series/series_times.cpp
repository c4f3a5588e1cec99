#include "study/fits/series/series_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/columns.hpp"
#include "study/fits/series/time_columns.hpp"

namespace bracon::study {
namespace {

bool earlier(const TimedRow& a, const TimedRow& b) { return a.time < b.time; }

/// The length of the cycle that a heading names, given the time before it starts again.
std::optional<double> named_period(std::string_view heading, double last) {
  if (mentions_one_of(heading, " week weeks wk epiweek ")) return 52;
  if (mentions_one_of(heading, " month months ")) return 12;
  if (mentions_one_of(heading, " hour hours ")) return 24;
  if (mentions_one_of(heading, " quarter ")) return 4;
  if (mentions_one_of(heading, " year yr ")) return 100;
  if (mentions_one_of(heading, " day days doy yday date ")) {
    return last > 31 ? 365 : std::max(last, 28.0);
  }
  return std::nullopt;
}

/// Whether, with that period, the times run on in steps like their others.
bool runs_on(const std::vector<TimedRow>& rows, double period) {
  std::vector<TimedRow> unwrapped = rows;
  unwrap_times(unwrapped, period);
  double usual = 0;
  double across = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double step = unwrapped[i].time - unwrapped[i - 1].time;
    if (step < 0 || rows[i - 1].time > period + 1) return false;
    double& longest = rows[i].time < rows[i - 1].time ? across : usual;
    longest = std::max(longest, step);
  }
  return across > 0 && across <= 3 * usual;
}

/// The usual cycle with which times under any heading would run on.
std::optional<double> fitting_period(const std::vector<TimedRow>& rows) {
  for (const double period : {12.0, 24.0, 52.0, 365.0}) {
    if (runs_on(rows, period)) return period;
  }
  return std::nullopt;
}

/// Whether two of the digits start again long before 99, as in 530, 531, 601 or 2352, 2401.
bool carries_early(const std::set<double>& times, double scale) {
  std::vector<TimedRow> parts;
  for (const double time : times) {
    if (time != std::floor(time) || time < 100 * scale) return false;
    parts.push_back({0, std::fmod(std::floor(time / scale), 100)});
  }
  constexpr std::array<double, 4> periods{12, 24, 31, 52};
  return std::any_of(periods.begin(), periods.end(), [&](double period) {
    return std::max_element(parts.begin(), parts.end(), earlier)->time <= period + 1 &&
           runs_on(parts, period);
  });
}

std::vector<std::size_t> rows_of(const std::vector<TimedRow>& timed) {
  std::vector<std::size_t> rows(timed.size());
  std::transform(timed.begin(), timed.end(), rows.begin(),
                 [](const TimedRow& one) { return one.row; });
  return rows;
}

/// Whether the column has a few values for many rows, and tells apart those that share a time.
bool separates_repeats(const Table& table, std::size_t column, const std::vector<TimedRow>& rows) {
  std::set<double> times;
  std::set<std::string_view> levels;
  std::set<std::pair<double, std::string_view>> both;
  for (const TimedRow& one : rows) {
    times.insert(one.time);
    levels.insert(table.cell(one.row, column));
    both.emplace(one.time, table.cell(one.row, column));
    if (2 * levels.size() > rows.size()) return false;
  }
  return both.size() > times.size() && levels.size() * times.size() <= 4 * rows.size();
}

/// Whether the column moves one way wherever the time repeats, and numbers neither the rows nor
/// the same replicates at each time.
bool runs_within_times(const Table& table, std::size_t column, const std::vector<TimedRow>& rows) {
  const std::string& name = table.columns()[column];
  if (is_row_index(table, column) || mentions_one_of(name, " id row ")) return false;
  std::size_t rises = 0;
  std::size_t falls = 0;
  bool numbers_rows = true;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const auto before = glance(table, rows[i - 1].row, column);
    const auto value = glance(table, rows[i].row, column);
    if (!before || !value) continue;
    numbers_rows = numbers_rows && std::abs(*value - *before) == 1;
    if (rows[i].time != rows[i - 1].time) continue;
    rises += *value > *before ? 1 : 0;
    falls += *value < *before ? 1 : 0;
    if (rises > 0 && falls > 0) return false;
  }
  if (mentions_time(name)) return rises + falls > 1;
  return rises + falls > 6 && !numbers_rows && !separates_repeats(table, column, rows);
}

}  // namespace

void put_earliest_first(std::vector<TimedRow>& rows) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    rises += earlier(rows[i - 1], rows[i]) ? 1 : 0;
    falls += earlier(rows[i], rows[i - 1]) ? 1 : 0;
  }
  if (falls > 2 * rises + 1) std::reverse(rows.begin(), rows.end());
}

void unwrap_times(std::vector<TimedRow>& rows, double period) {
  double offset = 0;
  double before = -HUGE_VAL;
  for (TimedRow& row : rows) {
    // A year with a week 53, or a day 366, is that much longer.
    if (before - row.time > period / 2) offset += before == period + 1 ? before : period;
    before = row.time;
    row.time += offset;
  }
}

std::string validate_times(const Table& table, const SeriesOptions& options,
                           const TimeColumn& times, std::span<const std::size_t> columns,
                           const std::vector<TimedRow>& rows) {
  const auto after = std::is_sorted_until(rows.begin(), rows.end(), earlier);
  const bool in_order = after == rows.end() || std::is_sorted(rows.rbegin(), rows.rend(), earlier);
  const bool repeats =
      std::adjacent_find(rows.begin(), rows.end(), [](const TimedRow& a, const TimedRow& b) {
        return a.time == b.time;
      }) != rows.end();
  const std::vector<std::size_t> calendar = calendar_columns(table);
  const bool part = columns.size() == 1 &&
                    std::find(calendar.begin(), calendar.end(), columns[0]) != calendar.end();
  if (in_order) {
    return part && repeats
               ? fmt::format("{}: warning: times repeat; if {} give them together, give {}",
                             table.name(), column_list(table, calendar, "and"),
                             time_option(table, calendar))
               : "";
  }

  const double last = (after - 1)->time;
  const bool may_wrap = times.form() == TimeForm::numbers && !options.time_wraps;
  // Rows that go on below the first time are no second series.
  const bool goes_below = after->time < rows.front().time;
  const auto named = may_wrap ? named_period(table.columns()[columns[0]], last) : std::nullopt;
  const auto period = named || !may_wrap || !goes_below ? named : fitting_period(rows);
  // Months differ in length, so that no one period serves for several.
  const bool wraps = period && runs_on(rows, *period) &&
                     (*period < 28 || *period > 31 || std::is_sorted(after, rows.end(), earlier));
  const std::string cure =
      part    ? "give " + time_option(table, calendar)
      : wraps ? fmt::format("give --time-wraps {}", period.value_or(0))
              : "give the length of their cycle as --time-wraps, or write whole dates";
  const std::string place =
      fmt::format("{}: time runs back here, from {} to {}", table.place(after->row),
                  times.text(last), times.text(after->time));
  if (named && wraps && goes_below && !options.time_form) {  // too orderly to be shuffled
    throw InputError(
        fmt::format("{}; if the times start again, {}; if the rows are only out of order, give "
                    "--time-as numbers",
                    place, cure));
  }
  return fmt::format(
      "{}, and the rows were sorted by time as one population; --where COLUMN=VALUE picks one of "
      "several{}",
      place, times.form() == TimeForm::numbers ? "; if the times start again, " + cure : "");
}

void warn_of_digits(const Table& table, std::size_t column, const std::vector<TimedRow>& rows,
                    std::vector<std::string>& notes) {
  std::set<double> times;
  for (const TimedRow& one : rows) times.insert(one.time);
  if (times.size() < 4) return;
  std::vector<double> steps;
  std::set<double> steps_in_minutes;
  const auto minutes = [](double time) { return time - 40 * std::floor(time / 100); };
  for (auto later = std::next(times.begin()); later != times.end(); ++later) {
    steps.push_back(*later - *std::prev(later));
    steps_in_minutes.insert(minutes(*later) - minutes(*std::prev(later)));
  }
  std::sort(steps.begin(), steps.end());
  // 531 to 601 is one day, and 830 to 900 half an hour.
  const double leap = steps.back() / steps[(steps.size() - 1) / 2];
  const bool clock = steps_in_minutes.size() == 1 && steps.back() > steps.front();
  const bool dates =
      (leap > 20 && mentions_one_of(table.columns()[column], " date datum datetime ")) ||
      (leap > 2 && !clock && (carries_early(times, 1) || carries_early(times, 100)));
  if (!dates && !clock) return;
  notes.push_back(fmt::format(
      "{}: warning: {} in column {} was read as a plain number; {}", table.place(rows[0].row),
      in_quotes(table.cell(rows[0].row, column)), in_quotes(table.columns()[column]),
      dates ? "if these are dates, weeks or months, write them as 2024-01-31, 2024-W05 or 2024-01"
            : "if these are times of day, write them in hours"));
}

void check_time_codes(const Table& table, std::size_t column, const std::vector<TimedRow>& rows,
                      std::vector<std::string>& notes) {
  std::set<double> negative;
  for (const TimedRow& one : rows) {
    if (one.time < 0) negative.insert(one.time);
  }
  const bool far_back = negative.size() == 1 && *negative.begin() <= -99;
  if (far_back || !std::is_sorted(rows.begin(), rows.end(), earlier)) {
    check_for_codes(table, column, rows_of(rows), notes, far_back);
  }
}

std::string finer_times(const Table& table, std::span<const std::size_t> columns,
                        const std::set<std::size_t>& used, const std::vector<TimedRow>& rows) {
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (used.contains(column) || !runs_within_times(table, column, rows)) continue;
    std::vector<std::size_t> together(columns.begin(), columns.end());
    together.push_back(column);
    const std::string cure =
        spell_a_time(table, together)
            ? "if they give the times together, give " + time_option(table, together)
            : fmt::format(
                  "if that holds the times, give {}; if it is a part of them, write whole "
                  "times in one column",
                  column_option("--time", table, column));
    return fmt::format("{}: warning: times repeat in {} while {} runs on; {}", table.name(),
                       column_list(table, columns, "and"), in_quotes(table.columns()[column]),
                       cure);
  }
  return "";
}

void warn_of_groups(const Table& table, const std::set<std::size_t>& used,
                    const std::vector<TimedRow>& rows, std::vector<std::string>& notes) {
  std::vector<std::size_t> indices = rows_of(rows);
  std::sort(indices.begin(), indices.end());
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (used.contains(column)) continue;
    const bool labels =
        holds_groups(table, column, indices) && !mentions_time(table.columns()[column]);
    if (!labels && !separates_repeats(table, column, rows)) continue;
    const std::vector<std::string> levels = levels_of(table, column, indices);
    if (levels.empty()) continue;
    notes.push_back(
        fmt::format("{}: warning: column {} has the groups {}, which were fitted as one "
                    "population; to fit one, give --where {}",
                    table.name(), in_quotes(table.columns()[column]), quoted_list(levels, "and"),
                    shell_word(column_key(table, column) + '=' + levels[0])));
  }
}

}  // namespace bracon::study
