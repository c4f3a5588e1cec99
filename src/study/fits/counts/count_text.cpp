#include <fmt/core.h>

#include <cmath>

#include "bracon/core/text.hpp"
#include "study/fits/counts/count_findings.hpp"
#include "study/output.hpp"

namespace bracon {
namespace {

using study::figure;
using study::six_digits;
using TextRows = std::vector<std::vector<std::string>>;

std::string decimals(double value, int places) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value + 0.0, places);
}

std::string class_text(const CountClass& bin) {
  if (bin.exact()) return fmt::format("{:.0f}", bin.low);
  return std::isinf(bin.high) ? fmt::format("{:.0f}+", bin.low)
                              : fmt::format("{:.0f}-{:.0f}", bin.low, bin.high);
}

std::string sample_line(const CountSample& sample) {
  std::string line = counted(sample.hosts(), "host");
  if (sample.truncated()) {
    line += ", truncated to the counts " + class_text({sample.lowest, sample.highest});
  }
  if (sample.censored()) return line + ", some in classes of several counts\n";
  return line + fmt::format(", mean {}, variance {}, variance/mean {}\n", six_digits(sample.mean()),
                            six_digits(sample.variance()),
                            figure(sample.variance() / sample.mean()));
}

std::string fits_table(const CountGroup& group) {
  const CountFit& fit = group.fit;
  const DistributionFit binomial = study::reported_negative_binomial(fit);
  TextRows rows{{"", "Poisson", "negative binomial"}};
  const auto both = [&](const char* label, auto show) {
    rows.push_back({label, show(fit.poisson), show(binomial)});
  };
  both("mean", [](const DistributionFit& one) { return six_digits(one.counts.mean); });
  rows.push_back({"k", "", six_digits(fit.k)});
  if (!std::isnan(fit.k_standard_error)) {
    rows.push_back({"  standard error", "", figure(fit.k_standard_error)});
  }
  if (!std::isnan(fit.k_low)) {
    rows.push_back({"  95% interval", "", figure(fit.k_low) + " to " + figure(fit.k_high)});
  }
  if (group.sample.truncated()) {
    both("hosts before truncation",
         [](const DistributionFit& one) { return figure(one.hosts_before_truncation); });
  }
  both("log-likelihood",
       [](const DistributionFit& one) { return decimals(one.log_likelihood, 4); });
  both("AIC", [](const DistributionFit& one) { return decimals(one.aic, 2); });
  rows.push_back({"likelihood ratio", "", figure(fit.likelihood_ratio)});
  both("goodness of fit, chi-square", [](const DistributionFit& one) {
    const GoodnessOfFit& test = one.goodness;
    return std::isnan(test.p)
               ? "-"
               : fmt::format("{} on {} df", figure(test.chi_square), test.degrees_of_freedom);
  });
  both("  p", [](const DistributionFit& one) { return figure(one.goodness.p); });
  return study::aligned(rows);
}

std::string classes_table(const CountGroup& group) {
  TextRows rows{{"count", "observed", "Poisson", "negative binomial"}};
  for (const CountClass& bin : histogram(group.sample, 30)) {
    rows.push_back(
        {class_text(bin), decimals(bin.hosts, 0),
         decimals(study::expected_hosts(group.sample, group.fit.poisson, bin), 1),
         decimals(study::expected_hosts(group.sample, group.fit.negative_binomial, bin), 1)});
  }
  return study::aligned(rows);
}

std::string matches_table(const CountGroup& group, const Experiment& experiment) {
  constexpr std::size_t shown = 20;
  TextRows rows{{"scenario"}};
  for (const Parameter& swept : experiment.swept()) rows[0].push_back(swept.key);
  rows[0].insert(rows[0].end(), {"log-likelihood", "s.e.", "compatible", "distance", "mean attacks",
                                 "replicates"});
  for (std::size_t i = 0; i < group.matches.size() && i < shown; ++i) {
    const ScenarioMatch& match = group.matches[i];
    auto& row = rows.emplace_back(1, std::to_string(match.scenario));
    const Parameters parameters = experiment.scenario(match.scenario);
    for (const Parameter& swept : experiment.swept()) {
      row.push_back(printable(study::swept_value(swept, parameters), 30));
    }
    row.insert(row.end(), {decimals(match.log_likelihood, 2), decimals(match.standard_error, 2),
                           decimals(match.compatible, 3), decimals(match.distance, 3),
                           figure(match.mean_attacks), std::to_string(match.replicates)});
  }
  const std::size_t all = group.matches.size();
  return study::aligned(rows) +
         (all > shown ? fmt::format("    ... --json and --csv rank all {} scenarios\n", all) : "");
}

}  // namespace

std::string field_counts_text(const FieldCounts& field) {
  std::string text =
      fmt::format("{}: counts in {}, {}\n", field.table, in_quotes(field.column),
                  field.frequency ? "numbers of hosts in " + in_quotes(*field.frequency)
                                  : "one host in each row");
  if (field.skipped_rows > 0) {
    text += counted(field.skipped_rows, "row") + " with a blank or NA cell left out\n";
  }
  for (const CountGroup& group : field.groups) {
    text += '\n';
    if (group.name) text += fmt::format("{} = {}: ", printable(*field.by), in_quotes(*group.name));
    text += fmt::format("{}\n{}\n{}\n", sample_line(group.sample), fits_table(group),
                        classes_table(group));
    if (field.compared_with) text += matches_table(group, *field.compared_with) + '\n';
    for (const std::string& sentence : study::count_sentences(group)) text += sentence + '\n';
  }
  return text;
}

}  // namespace bracon
