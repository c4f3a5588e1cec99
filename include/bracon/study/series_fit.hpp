// Least-squares fits of a map, an ODE or a delay model to a time series. See docs/fit.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "bracon/stats/estimate.hpp"
#include "bracon/table/cell.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

/// The options of `bracon fit`, spelt as there.
struct SeriesOptions {
  static constexpr std::int64_t max_starts = 10'000;
  static constexpr std::size_t max_free = 50;
  static constexpr std::size_t max_observations = 100'000;

  std::vector<std::string> free;  ///< KEY or KEY=LOW:HIGH
  std::vector<std::string>
      observe;                     ///< VARIABLE, VARIABLE=COLUMN, or in a long table VARIABLE=NAME
  std::vector<std::string> where;  ///< COLUMN=VALUE
  std::string time;
  std::string start;
  double time_unit = 1;
  std::optional<DateOrder> date_order;
  bool log = false;
  double log_offset = 0;
  std::int64_t starts = 20;
  std::optional<TimeForm> time_form;  ///< --time-as
  std::optional<double> time_wraps;
  std::string names_from;
  std::string values_from;
};

struct FittedSeries {
  std::string variable;
  std::string column;
  std::vector<double> time;  ///< as in the table; for dates or periods, how many since the start
  std::vector<double> observed;
  std::vector<double> fitted;
  std::vector<double> residual;     ///< observed less fitted, on the scale of the fit
  std::vector<double> curve;        ///< at SeriesFit::curve_time; NaN where the solution has ended
  std::optional<std::string> name;  ///< of its rows, in a long table
};

/// What cannot be estimated is NaN.
struct FittedValue {
  std::string key;  ///< "parameters.beta"; an element of a list is "parameters.survival[0]"
  double value = not_estimated;
  double standard_error = not_estimated;
  double low = not_estimated;  ///< the 95% interval
  double high = not_estimated;
  bool identifiable = true;
  bool on_bound = false;
};

struct SeriesFit {
  std::string model;
  std::string table;
  bool log = false;
  double log_offset = 0;
  bool discrete = false;  ///< the model is a map

  std::string time_column;
  double start = 0;  ///< the time of the initial values, in the terms of FittedSeries::time
  std::optional<std::string> start_date;
  double time_unit = 1;

  bool converged = false;
  std::int64_t starts = 0;
  std::int64_t starts_at_best = 0;
  std::size_t observations = 0;
  /// Further ones, which the model meets whatever the free values are: copies of fixed values.
  std::size_t uncounted = 0;
  double degrees_of_freedom = 0;
  double sum_of_squares = 0;
  double residual_sd = not_estimated;
  double aic = not_estimated;

  std::vector<FittedValue> estimates;
  std::vector<std::vector<double>> correlations;
  std::vector<std::string> settings;  ///< KEY=VALUE for `--set`: the fitted experiment
  std::vector<FittedSeries> series;
  std::vector<double> curve_time;

  std::vector<std::string> warnings;  ///< doubts about the fit, as sentences
  std::vector<std::string> notes;     ///< what was skipped or assumed in the table

  TimeForm time_form = TimeForm::numbers;
  std::optional<std::string> start_period;  ///< as `start_date`, for weeks, months or quarters
  std::optional<std::string> names_column;  ///< of a long table
};

/// Runs its starts on the calling thread's ThreadTeam, with the same result for any size of it.
/// Throws InputError, or Failure if the model cannot be solved from any start.
SeriesFit fit_series(const Experiment& experiment, const Table& table,
                     const SeriesOptions& options);

std::string series_fit_text(const SeriesFit& fit);
std::string series_fit_json(const SeriesFit& fit);
/// One row for each observation, with its fitted value and residual.
std::string series_fit_csv(const SeriesFit& fit);

}  // namespace bracon
