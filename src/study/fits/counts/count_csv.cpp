#include <fmt/core.h>

#include <cmath>

#include "bracon/table/csv_writer.hpp"
#include "study/fits/counts/count_findings.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

void csv_header(CsvWriter& csv, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) csv.text(name);
}

void csv_numbers(CsvWriter& csv, std::initializer_list<double> values) {
  for (const double value : values) csv.number(value);
}

std::string matches_csv(const FieldCounts& field, const Experiment& experiment) {
  CsvWriter csv;
  csv_header(csv, {"group", "rank", "scenario"});
  for (const Parameter& swept : experiment.swept()) csv.text(swept.key);
  csv_header(csv, {"loglik", "loglik_standard_error", "compatible", "distance", "mean_attacks",
                   "replicates", "generations"});
  csv.end_row();
  for (const CountGroup& group : field.groups) {
    std::int64_t rank = 0;
    for (const ScenarioMatch& match : group.matches) {
      csv.text(group.name.value_or("")).integer(++rank).integer(match.scenario);
      const Parameters parameters = experiment.scenario(match.scenario);
      for (const Parameter& swept : experiment.swept()) {
        if (!parameters.has(swept.key)) {
          csv.text("");
        } else if (swept.type == Parameter::Type::real) {
          csv.number(parameters.real(swept.key));
        } else {
          csv.text(study::swept_value(swept, parameters));
        }
      }
      csv_numbers(csv, {match.log_likelihood, match.standard_error, match.compatible,
                        match.distance, match.mean_attacks});
      csv.integer(match.replicates).integer(match.generations).end_row();
    }
  }
  return csv.str();
}

}  // namespace

std::string field_counts_csv(const FieldCounts& field) {
  if (field.compared_with) return matches_csv(field, *field.compared_with);
  CsvWriter csv;
  csv_header(csv, {"group", "n", "mean", "variance", "k", "k_standard_error", "k_low", "k_high",
                   "likelihood_ratio", "p_poisson"});
  for (const std::string_view family : {"poisson", "negative_binomial"}) {
    for (const std::string_view name : {"mean", "loglik", "aic", "goodness_of_fit_p"}) {
      csv.text(fmt::format("{}_{}", family, name));
    }
  }
  csv.end_row();
  for (const CountGroup& group : field.groups) {
    const CountFit& fit = group.fit;
    csv.text(group.name.value_or("")).integer(std::llround(group.sample.hosts()));
    csv_numbers(csv, {group.sample.mean(), group.sample.variance(), fit.k, fit.k_standard_error,
                      fit.k_low, fit.k_high, fit.likelihood_ratio, fit.p_poisson});
    for (const DistributionFit& one : {fit.poisson, study::reported_negative_binomial(fit)}) {
      csv_numbers(csv, {one.counts.mean, one.log_likelihood, one.aic, one.goodness.p});
    }
    csv.end_row();
  }
  return csv.str();
}

}  // namespace bracon
