// The JSON of docs/fit-counts.md.
#include <nlohmann/json.hpp>

#include "study/fits/counts/count_findings.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

using study::Json;
using study::text_or_null;
using study::whole_or_null;

constexpr int counts_format_version = 1;

Json class_json(const CountClass& bin) {
  Json json;
  json["from"] = whole_or_null(bin.low);
  json["to"] = whole_or_null(bin.high);
  json["observed"] = whole_or_null(bin.hosts);
  return json;
}

void put_distribution(Json& json, const DistributionFit& fit) {
  json["mean"] = fit.counts.mean;
  json["loglik"] = fit.log_likelihood;
  json["aic"] = fit.aic;
  json["hosts_before_truncation"] = fit.hosts_before_truncation;
  Json& test = json["goodness_of_fit"];
  test["chi_square"] = fit.goodness.chi_square;
  test["df"] = whole_or_null(fit.goodness.degrees_of_freedom);
  test["p"] = fit.goodness.p;
  Json& classes = test["classes"] = Json::array();
  for (std::size_t i = 0; i < fit.goodness.classes.size(); ++i) {
    classes.emplace_back(class_json(fit.goodness.classes[i]))["expected"] =
        fit.goodness.expected[i];
  }
}

Json matches_json(const CountGroup& group, const Experiment& experiment) {
  Json list = Json::array();
  for (const ScenarioMatch& match : group.matches) {
    Json json;
    json["scenario"] = match.scenario;
    json["parameters"] = study::parameters_json(experiment.scenario(match.scenario));
    json["loglik"] = match.log_likelihood;
    json["loglik_standard_error"] = match.standard_error;
    json["compatible"] = match.compatible;
    json["distance"] = match.distance;
    json["mean_attacks"] = match.mean_attacks;
    json["replicates"] = match.replicates;
    json["generations"] = match.generations;
    list.push_back(std::move(json));
  }
  return list;
}

Json count_group_json(const CountGroup& group) {
  const CountSample& sample = group.sample;
  const CountFit& fit = group.fit;
  Json json;
  json["group"] = text_or_null(group.name);
  json["n"] = whole_or_null(sample.hosts());
  json["mean"] = sample.mean();
  json["variance"] = sample.variance();
  json["censored"] = sample.censored();
  json["truncation"] =
      sample.truncated()
          ? Json::array({whole_or_null(sample.lowest), whole_or_null(sample.highest)})
          : Json();
  put_distribution(json["poisson"], fit.poisson);
  Json binomial;
  binomial["k"] = fit.k;
  binomial["k_interval"] = study::interval_json(fit.k_low, fit.k_high);
  binomial["k_standard_error"] = fit.k_standard_error;
  put_distribution(binomial, study::reported_negative_binomial(fit));
  json["negative_binomial"] = std::move(binomial);
  json["likelihood_ratio"]["statistic"] = fit.likelihood_ratio;
  json["likelihood_ratio"]["p"] = fit.p_poisson;
  json["sentences"] = study::count_sentences(group);
  Json& classes = json["classes"] = Json::array();
  for (const CountClass& bin : histogram(sample, 200)) {
    Json& entry = classes.emplace_back(class_json(bin));
    entry["poisson"] = study::expected_hosts(sample, fit.poisson, bin);
    entry["negative_binomial"] = study::expected_hosts(sample, fit.negative_binomial, bin);
  }
  return json;
}

}  // namespace

std::string field_counts_json(const FieldCounts& field) {
  Json json;
  json["format_version"] = counts_format_version;
  json["table"] = field.table;
  json["column"] = field.column;
  json["frequency"] = text_or_null(field.frequency);
  json["by"] = text_or_null(field.by);
  json["skipped_rows"] = field.skipped_rows;
  json["notes"] = field.notes;
  Json& groups = json["groups"] = Json::array();
  for (const CountGroup& group : field.groups) {
    Json& entry = groups.emplace_back(count_group_json(group));
    if (field.compared_with) entry["against"] = matches_json(group, *field.compared_with);
  }
  return study::json_text(json, 2) + '\n';
}

}  // namespace bracon
