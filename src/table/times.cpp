#include "bracon/table/times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/columns.hpp"
#include "table/time_spelling.hpp"

namespace bracon {
namespace {

/// A column's dates in one order of their parts.
struct DateReading {
  DateOrder order;
  std::string_view option;
  std::size_t dates = 0;
  double travel = 0;  ///< from row to row, forwards and back
};

DateReading read_in_order(const Table& table, std::size_t column, DateReading reading) {
  std::optional<double> before;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto date = parse_time(table.cell(row, column), TimeForm::dates, reading.order);
    if (!date) continue;
    ++reading.dates;
    reading.travel += std::abs(*date - before.value_or(*date));
    before = date;
  }
  return reading;
}

/// The order in which most cells are dates; where two give different dates, the user must say.
DateOrder shown_order(const Table& table, std::size_t column) {
  std::vector<DateReading> readings{
      read_in_order(table, column, {DateOrder::day_first, "day-first"}),
      read_in_order(table, column, {DateOrder::month_first, "month-first"}),
      read_in_order(table, column, {DateOrder::year_first, "year-first"})};
  const std::size_t most = std::max({readings[0].dates, readings[1].dates, readings[2].dates});
  std::erase_if(readings, [&](const DateReading& one) { return one.dates < most; });
  // Read the wrong way round, 27/12/23, 28/12/23, 01/01/24 leap about by years. The rare order
  // with the year first is a rival only where it leaps less.
  if (readings.size() > 1 && readings.back().order == DateOrder::year_first &&
      readings.back().travel >= readings[0].travel) {
    readings.pop_back();
  }
  // In digits alone it is the usual order.
  if (readings.back().order == DateOrder::year_first && holds_numbers(table, column) &&
      5 * readings.back().travel < readings[0].travel) {
    return DateOrder::year_first;
  }
  for (std::size_t row = 0; row < table.rows() && readings.size() > 1; ++row) {
    const auto date = [&](const DateReading& one) {
      return parse_time(table.cell(row, column), TimeForm::dates, one.order);
    };
    std::string meanings;
    std::string options;
    bool differ = false;
    for (const DateReading& one : readings) {
      if (!date(one)) continue;
      differ = differ || date(one) != date(readings[0]);
      meanings += (meanings.empty() ? "" : " or ") + date_text(date(one).value_or(0));
      options += fmt::format("{}--date-order {}", options.empty() ? "" : " or ", one.option);
    }
    if (differ) table.reject(row, column, fmt::format("may mean {}; give {}", meanings, options));
  }
  return readings[0].order;
}

TimeForm form_of_periods(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (const auto period = parse_period(table.cell(row, column))) return period->form;
  }
  return TimeForm::months;
}

double century_in(TimeForm form) { return form == TimeForm::dates ? 36'525 : 1200; }

std::string_view example_of(TimeForm form) {
  constexpr std::array<std::string_view, 5> examples{
      "is not a time; write all times as numbers, or all as dates such as 2024-01-31, weeks such "
      "as 2024-W05 or months such as 2024-01",
      "is not a date like the others; write it as 2024-01-31",
      "is not a week of its year; write it as 2024-W05, by the ISO calendar",
      "is not a month like the others; write it as 2024-01",
      "is not a quarter like the others; write it as 2024-Q1"};
  return examples[static_cast<std::size_t>(form)];
}

}  // namespace

bool holds_dates(const Table& table, std::size_t column) {
  return mostly(table, column, [](std::string_view cell) {
    return parse_date(cell, DateOrder::day_first) || parse_date(cell, DateOrder::month_first) ||
           parse_date(cell, DateOrder::year_first);
  });
}

bool holds_periods(const Table& table, std::size_t column) {
  return mostly(table, column,
                [](std::string_view cell) { return parse_period(cell).has_value(); });
}

TimeColumn::TimeColumn(const Table& table, std::size_t column, std::optional<DateOrder> order)
    : TimeColumn(table, {column}, order, std::nullopt) {}

TimeColumn::TimeColumn(const Table& table, std::vector<std::size_t> columns,
                       std::optional<DateOrder> order, std::optional<TimeForm> form)
    : table_(table), columns_(std::move(columns)) {
  const std::size_t column = columns_.at(0);
  const bool spelt_dates = holds_dates(table, column);
  if (columns_.size() > 1) {
    const auto joined = form_of_columns(table, columns_);
    if (!joined) {
      throw InputError(
          fmt::format("{}: {} do not spell a time; give the columns called year,doy or year,week "
                      "or year,month or "
                      "year,month,day, or those of a date and its time of day",
                      table.name(), column_list(table, columns_, "and")));
    }
    form_ = *joined;
  } else {
    form_ = form                                    ? *form
            : spelt_dates                           ? TimeForm::dates
            : holds_weeks_by_heading(table, column) ? TimeForm::weeks
            : holds_periods(table, column)          ? form_of_periods(table, column)
                                                    : form_of_numbers(table, column);
  }
  if (spelt_dates || (dates() && columns_.size() == 1)) {
    order_ = order ? *order : shown_order(table, column);
  }
  if (form_ == TimeForm::dates || form_ == TimeForm::months) find_century();
  if (form_ == TimeForm::months && columns_.size() == 1 && !form) check_months();
}

/// A series in years of two digits has no gap longer than the one around its ends.
void TimeColumn::find_century() {
  std::vector<double> times;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    const auto text = spelling(row);
    if (!text || has_full_year(*text)) continue;
    if (const auto time = parse(*text)) times.push_back(*time);
  }
  if (times.empty()) return;
  std::sort(times.begin(), times.end());
  double longest = century_in(form_) - (times.back() - times.front());
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] - times[i - 1] <= longest) continue;
    longest = times[i] - times[i - 1];
    last_century_after_ = times[i - 1];
  }
}

/// Jul-23 may be a day without its year, and 2010-11 a season.
void TimeColumn::check_months() const {
  std::optional<std::size_t> first;
  std::optional<double> before;
  bool seasons = true;
  for (std::size_t row = 0; row < table_.rows(); ++row) {
    const std::string_view cell = table_.cell(row, columns_[0]);
    const auto time = parse(cell);
    if (!time) continue;
    if (!first) first = row;
    const double year = 1970 + std::floor(*time / 12);
    seasons =
        seasons && cell.size() == 7 && parse_number(cell.substr(5)) == std::fmod(year + 1, 100);
    if (!has_full_year(cell) && before && *time - *before > 11) {
      table_.reject(row, columns_[0],
                    fmt::format("may mean the month {} (give --time-as months), or a day without "
                                "its year (write it as 2024-01-31)",
                                text(*time)));
    }
    before = time;
  }
  if (first && seasons && before != at(*first)) {
    table_.reject(*first, columns_[0],
                  "may mean a month (give --time-as months), or a season over two years (write "
                  "its first year alone)");
  }
}

std::optional<std::string> TimeColumn::spelling(std::size_t row) const {
  if (std::any_of(columns_.begin(), columns_.end(),
                  [&](std::size_t column) { return table_.missing(row, column); })) {
    return std::nullopt;
  }
  return columns_.size() > 1 ? joined_time(table_, row, columns_, form_)
                             : std::string(table_.cell(row, columns_[0]));
}

std::optional<double> TimeColumn::at(std::size_t row) const {
  const auto spelt = spelling(row);
  if (!spelt) return std::nullopt;
  const bool number = form_ == TimeForm::numbers && parse_any_number(*spelt);
  const auto time = number ? table_.number(row, columns_[0]) : parse(*spelt);
  if (!time) table_.reject(row, columns_.back(), example_of(form_));
  return time;
}

std::optional<double> TimeColumn::parse(std::string_view text) const {
  auto time = parse_time(text, form_, order_);
  if (time && *time > last_century_after_ && !has_full_year(text)) *time -= century_in(form_);
  return time;
}

std::string TimeColumn::text(double time) const {
  if (form_ == TimeForm::numbers) return fmt::format("{:.10g}", time);
  return dates() ? date_text(time) : period_text({form_, time});
}

}  // namespace bracon
