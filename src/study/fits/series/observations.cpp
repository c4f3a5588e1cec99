#include "study/fits/series/observations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"
#include "bracon/table/column_names.hpp"
#include "bracon/table/times.hpp"
#include "study/fits/series/option_text.hpp"

namespace bracon::study {
namespace {

struct ObservedColumn {
  std::size_t variable;
  std::size_t column;
};

std::vector<ObservedColumn> named_observed_columns(const Table& table,
                                                   const std::vector<std::string>& observe,
                                                   const std::vector<std::string>& variables) {
  std::vector<ObservedColumn> observed;
  for (const std::string& option : observe) {
    // A comma sets off another variable, unless it is part of a column's name.
    const auto whole = assignment_in(option).value;
    const bool single = whole && table.find_column(*whole);
    for (const std::string& item : single ? std::vector{option} : comma_separated(option)) {
      const Assignment pair = assignment_in(item);
      const auto variable = std::find(variables.begin(), variables.end(), pair.name);
      if (variable == variables.end()) {
        throw InputError(fmt::format(
            "--observe: the model has no variable {}; write VARIABLE=COLUMN, with the variable {}",
            in_quotes(pair.name), quoted_list(variables)));
      }
      const std::size_t column = table.column(pair.value.value_or(pair.name));
      if (std::any_of(observed.begin(), observed.end(),
                      [&](const ObservedColumn& one) { return one.column == column; })) {
        throw InputError(fmt::format("--observe: the column {} is given twice",
                                     in_quotes(table.columns()[column])));
      }
      observed.push_back({static_cast<std::size_t>(variable - variables.begin()), column});
    }
  }
  return observed;
}

/// Columns named as the variables; or for a model of one variable, the one column beside time.
std::vector<ObservedColumn> evident_observed_columns(const Table& table, std::size_t time,
                                                     const std::vector<std::string>& variables) {
  std::vector<ObservedColumn> observed;
  for (std::size_t variable = 0; variable < variables.size(); ++variable) {
    const auto column = table.find_column(variables[variable]);
    if (column && *column != time) observed.push_back({variable, *column});
  }
  if (!observed.empty()) return observed;
  std::vector<std::string> names;
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (column == time || !table.holds_values(column)) continue;
    observed.push_back({0, column});
    names.push_back(table.columns()[column]);
  }
  if (observed.size() == 1 && variables.size() == 1) return observed;
  if (names.empty())
    throw InputError(table.name() + ": found no column of numbers beside the times");
  throw InputError(
      fmt::format("{}: say what was observed with --observe VARIABLE=COLUMN; the model has {}, and "
                  "the table {}",
                  table.name(), quoted_list(variables, "and"), quoted_list(names, "and")));
}

std::size_t choose_time_column(const Table& table, const SeriesOptions& options, SeriesFit& fit) {
  if (!options.time.empty()) return table.column(options.time);
  std::vector<std::string> names;
  std::size_t found = 0;
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (!names_time(table.columns()[column]) && !holds_dates(table, column)) continue;
    names.push_back(table.columns()[column]);
    found = column;
  }
  if (names.size() == 1) return found;
  if (names.empty() && !table.has_header()) {
    fit.notes.push_back(table.name() + ": took the first column for the times");
    return 0;
  }
  throw InputError(fmt::format("{}: choose the column of times with --time: {}", table.name(),
                               quoted_list(names.empty() ? table.columns() : names)));
}

std::vector<std::size_t> rows_where(const Table& table, const std::vector<std::string>& where) {
  std::vector<std::size_t> rows(table.rows());
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = row;
  for (const std::string& option : where) {
    const Assignment condition = assignment_in(option);
    if (!condition.value) {
      throw InputError(fmt::format("--where {}: write COLUMN=VALUE", in_quotes(option)));
    }
    const std::size_t column = table.column(condition.name);
    const auto number = parse_number(*condition.value);
    std::set<std::string> others;
    std::erase_if(rows, [&](std::size_t row) {
      const std::string_view cell = table.cell(row, column);
      if (cell == *condition.value || (number && parse_number(cell) == number)) return false;
      if (others.size() < 100) others.emplace(cell);
      return true;
    });
    if (rows.empty()) {
      throw InputError(fmt::format("{}: no row has {} in column {}; choose {}", table.name(),
                                   in_quotes(*condition.value), in_quotes(condition.name),
                                   quoted_list({others.begin(), others.end()})));
    }
  }
  return rows;
}

struct TimedRow {
  std::size_t row;
  double time;
};

class ObservationReader {
 public:
  ObservationReader(const Table& table, const SeriesOptions& options, SeriesFit& fit)
      : table_(table),
        options_(options),
        fit_(fit),
        time_column_(choose_time_column(table, options, fit)),
        times_(table, time_column_, options.date_order) {}

  std::vector<Observation> read(const std::vector<std::string>& variables) {
    const auto observed = options_.observe.empty()
                              ? evident_observed_columns(table_, time_column_, variables)
                              : named_observed_columns(table_, options_.observe, variables);
    for (const ObservedColumn& one : observed) {
      if (one.column == time_column_) {
        throw InputError("--observe: that is the column of times; name another with --time");
      }
      fit_.series.push_back({variables[one.variable], table_.columns()[one.column]});
    }
    const std::vector<TimedRow> rows = timed_rows();
    find_start(rows.front());

    std::vector<Observation> observations;
    for (const TimedRow& row : rows) {
      for (std::size_t series = 0; series < observed.size(); ++series) {
        const auto value = value_at(row.row, observed[series].column);
        if (!value) continue;
        observations.push_back({series, observed[series].variable, model_time(row), *value});
        fit_.series[series].time.push_back(row.time - start_ + fit_.start);
        fit_.series[series].observed.push_back(*value);
      }
      check_size(observations.size());
    }
    for (const FittedSeries& series : fit_.series) {
      if (!series.time.empty()) continue;
      throw InputError(fmt::format("{}: column {} is blank or NA in every row", table_.name(),
                                   in_quotes(series.column)));
    }
    if (blanks_ > 0) {
      fit_.notes.push_back(
          fmt::format("{}: skipped {}", table_.name(), counted(blanks_, "blank or NA cell")));
    }
    return observations;
  }

 private:
  void check_size(std::size_t observations) const {
    if (observations <= SeriesOptions::max_observations) return;
    throw InputError(fmt::format("{}: the table has more than the limit of {} observations",
                                 table_.name(), SeriesOptions::max_observations));
  }

  std::vector<TimedRow> timed_rows() {
    std::vector<TimedRow> rows;
    bool restarted = false;
    for (const std::size_t row : rows_where(table_, options_.where)) {
      const auto time = times_.at(row);
      if (!time) {
        ++blanks_;
        continue;
      }
      if (!restarted && rows.size() > 1 && *time < rows.back().time &&
          rows.back().time > rows.front().time) {
        restarted = true;
        fit_.notes.push_back(table_.place(row) +
                             ": time runs back here, and all rows were taken as one population; "
                             "--where COLUMN=VALUE picks one of several");
      }
      rows.push_back({row, *time});
      check_size(rows.size());
    }
    if (rows.empty()) throw InputError(table_.name() + ": no row has a time");
    std::stable_sort(rows.begin(), rows.end(),
                     [](const TimedRow& a, const TimedRow& b) { return a.time < b.time; });
    return rows;
  }

  void find_start(const TimedRow& first) {
    const auto start = options_.start.empty() ? first.time : times_.parse(options_.start);
    if (!start || !std::isfinite(*start)) {
      throw InputError(fmt::format("--start {}: give {}, as in column {}",
                                   in_quotes(options_.start),
                                   times_.dates() ? "a date such as 2024-01-31" : "a number",
                                   in_quotes(table_.columns()[time_column_])));
    }
    if (*start > first.time) {
      table_.reject(first.row, time_column_,
                    "is before --start; give an earlier start, or remove the earlier rows");
    }
    start_ = *start;
    fit_.time_column = table_.columns()[time_column_];
    fit_.start = times_.dates() ? 0 : start_;
    if (times_.dates()) fit_.start_date = date_text(start_);
  }

  double model_time(const TimedRow& row) const {
    const double time = (row.time - start_) / options_.time_unit;
    const double limit = fit_.discrete ? 1e6 : 1e15;
    if (!(time <= limit)) {
      table_.reject(row.row, time_column_,
                    fmt::format("is more than the limit of {:g} after the start; give a later "
                                "--start or a larger --time-unit",
                                limit));
    }
    if (!fit_.discrete) return time;
    if (std::abs(time - std::round(time)) > 1e-6) {
      table_.reject(row.row, time_column_,
                    fmt::format("is {:g} generations after the start, but a map has only whole "
                                "ones; give a generation's length as --time-unit",
                                time));
    }
    return std::round(time);
  }

  std::optional<double> value_at(std::size_t row, std::size_t column) {
    const auto value = table_.number(row, column);
    if (!value) ++blanks_;
    if (value && std::abs(*value) > 1e100) table_.reject(row, column, "is over the limit of 1e100");
    if (value && options_.log && *value + options_.log_offset <= 0) {
      table_.reject(row, column,
                    "has no logarithm; fit without --log, or add a constant with --log-offset");
    }
    return value;
  }

  const Table& table_;
  const SeriesOptions& options_;
  SeriesFit& fit_;
  std::size_t time_column_;
  TimeColumn times_;
  double start_ = 0;
  std::uint64_t blanks_ = 0;
};

}  // namespace

std::vector<Observation> read_observations(const Table& table, const SeriesOptions& options,
                                           const std::vector<std::string>& variables,
                                           SeriesFit& fit) {
  return ObservationReader(table, options, fit).read(variables);
}

}  // namespace bracon::study
