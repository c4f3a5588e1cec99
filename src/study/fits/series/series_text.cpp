#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bracon/core/text.hpp"
#include "bracon/study/series_fit.hpp"
#include "bracon/table/csv_writer.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

std::string time_in_table(const SeriesFit& fit, double time) {
  if (fit.start_date)
    return date_text(parse_date(*fit.start_date, DateOrder::day_first).value() + time);
  if (fit.start_period)
    return period_text({fit.time_form, parse_period(*fit.start_period).value().number + time});
  return fmt::format("{:.10g}", time);
}

std::string series_heading(const SeriesFit& fit) {
  std::string scale;
  if (fit.log)
    scale =
        fit.log_offset > 0 ? fmt::format(" on log(value + {})", fit.log_offset) : " on logarithms";
  std::string observed;
  for (const FittedSeries& series : fit.series) {
    observed += fmt::format("{}{} in {}", observed.empty() ? "" : ", ", series.variable,
                            in_quotes(series.column));
    if (series.name) observed += " for " + in_quotes(*series.name);
  }
  if (fit.uncounted > 0) {
    observed += fmt::format(", and {} not counted, which fixed values meet exactly", fit.uncounted);
  }
  std::string unit;
  std::string_view name = unit_name(fit.time_form);
  if (!name.empty() || fit.time_unit != 1) {
    if (fit.time_unit == 1) name.remove_suffix(1);
    unit = fmt::format("; the model's unit of time is {}{}{}", fit.time_unit,
                       name.empty() ? "" : " ", name);
  }
  return fmt::format("{} fitted to {} by least squares{}\n{} of {}\ninitial values at {} = {}{}\n",
                     fit.model, fit.table, scale, counted(fit.observations, "observation"),
                     observed, printable(fit.time_column), time_in_table(fit, fit.start), unit);
}

std::string estimates_table(const SeriesFit& fit) {
  std::vector<std::vector<std::string>> rows{{"", "estimate", "standard error", "95% interval"}};
  for (const FittedValue& one : fit.estimates) {
    std::string interval = study::figure(one.low) + " to " + study::figure(one.high);
    if (std::isnan(one.low)) interval = "-";
    if (one.on_bound) interval = "on a bound";
    if (!one.identifiable) interval = "not identifiable";
    rows.push_back(
        {one.key, study::six_digits(one.value), study::figure(one.standard_error), interval});
  }
  return study::aligned(rows);
}

std::string residuals_table(const SeriesFit& fit) {
  constexpr std::size_t shown = 25;
  std::vector<std::vector<std::string>> rows{
      {"variable", printable(fit.time_column, 30), "observed", "fitted", "residual"}};
  for (const FittedSeries& series : fit.series) {
    for (std::size_t i = 0; i < series.time.size() && i < shown; ++i) {
      rows.push_back({series.variable, time_in_table(fit, series.time[i]),
                      study::six_digits(series.observed[i]), study::six_digits(series.fitted[i]),
                      study::figure(series.residual[i])});
    }
  }
  const std::size_t hidden = fit.observations + fit.uncounted + 1 - rows.size();
  return study::aligned(rows) +
         (hidden > 0 ? fmt::format("    ... --csv and --json have the other {}\n", hidden) : "");
}

}  // namespace

std::string series_fit_text(const SeriesFit& fit) {
  std::string text =
      fmt::format("{}\n{}\n{}\n", series_heading(fit), residuals_table(fit), estimates_table(fit));
  text += fmt::format("sum of squares {}, residual s.d. {} on {} degrees of freedom, AIC {}\n",
                      study::six_digits(fit.sum_of_squares), study::figure(fit.residual_sd),
                      fit.degrees_of_freedom, study::figure(fit.aic));
  if (fit.converged) {
    text += fmt::format("The fit converged; {} of {} reached this minimum.\n", fit.starts_at_best,
                        counted(fit.starts, "start"));
  }
  for (const std::string& warning : fit.warnings) text += warning + '\n';
  text += "\nTo run or analyze the fitted model, add:";
  for (const std::string& setting : fit.settings) {
    const bool list = setting.find('[') != std::string::npos;
    text += list ? " --set '" + setting + "'" : " --set " + setting;
  }
  return text + '\n';
}

std::string series_fit_csv(const SeriesFit& fit) {
  CsvWriter csv;
  csv.text("variable").text("column").text("time").text("observed").text("fitted").text("residual");
  csv.end_row();
  for (const FittedSeries& series : fit.series) {
    for (std::size_t i = 0; i < series.time.size(); ++i) {
      csv.text(series.variable).text(series.column);
      if (fit.start_date || fit.start_period) {
        csv.text(time_in_table(fit, series.time[i]));
      } else {
        csv.number(series.time[i]);
      }
      csv.number(series.observed[i]).number(series.fitted[i]).number(series.residual[i]).end_row();
    }
  }
  return csv.str();
}

}  // namespace bracon
