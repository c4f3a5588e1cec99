// The JSON of docs/fit.md.
#include <nlohmann/json.hpp>

#include "bracon/study/series_fit.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

using study::Json;
using study::text_or_null;
using study::whole_or_null;

constexpr int series_format_version = 1;

Json fitted_value_json(const FittedValue& estimate) {
  Json json;
  json["key"] = estimate.key;
  json["value"] = estimate.value;
  json["standard_error"] = estimate.standard_error;
  json["interval"] = study::interval_json(estimate.low, estimate.high);
  json["identifiable"] = estimate.identifiable;
  json["on_bound"] = estimate.on_bound;
  return json;
}

Json fitted_series_json(const FittedSeries& series) {
  Json json;
  json["variable"] = series.variable;
  json["column"] = series.column;
  json["name"] = text_or_null(series.name);
  json["time"] = series.time;
  json["observed"] = series.observed;
  json["fitted"] = series.fitted;
  json["residual"] = series.residual;
  return json;
}

}  // namespace

std::string series_fit_json(const SeriesFit& fit) {
  Json json;
  json["format_version"] = series_format_version;
  json["model"] = fit.model;
  json["table"] = fit.table;
  json["scale"] = fit.log ? "log" : "plain";
  json["log_offset"] = fit.log_offset;
  json["converged"] = fit.converged;
  json["starts"] = fit.starts;
  json["starts_at_best"] = fit.starts_at_best;
  json["n"] = fit.observations;
  json["uncounted"] = fit.uncounted;
  json["df"] = whole_or_null(fit.degrees_of_freedom);
  json["sum_of_squares"] = fit.sum_of_squares;
  json["residual_sd"] = fit.residual_sd;
  json["aic"] = fit.aic;
  for (const FittedValue& one : fit.estimates) json["estimates"].push_back(fitted_value_json(one));
  json["correlations"] = fit.correlations;
  json["settings"] = fit.settings;
  json["warnings"] = fit.warnings;
  json["notes"] = fit.notes;
  json["time"]["column"] = fit.time_column;
  json["time"]["start"] = fit.start;
  json["time"]["start_date"] = text_or_null(fit.start_date);
  json["time"]["start_period"] = text_or_null(fit.start_period);
  json["time"]["counted_in"] =
      fit.time_form == TimeForm::numbers ? Json() : Json(unit_name(fit.time_form));
  json["time"]["unit"] = fit.time_unit;
  json["names_from"] = text_or_null(fit.names_column);
  for (const FittedSeries& series : fit.series)
    json["series"].push_back(fitted_series_json(series));
  Json& curve = json["curve"];
  curve["discrete"] = fit.discrete;
  curve["time"] = fit.curve_time;
  for (const FittedSeries& series : fit.series) curve["values"][series.variable] = series.curve;
  return study::json_text(json, 2) + '\n';
}

}  // namespace bracon
