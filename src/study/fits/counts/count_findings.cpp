#include "study/fits/counts/count_findings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "study/output.hpp"

namespace bracon::study {
namespace {

constexpr double test_level = 0.05;

std::string p_text(double p) { return p < 1e-300 ? "p < 1e-300" : fmt::format("p = {:.2g}", p); }

std::string aggregation_sentence(const CountGroup& group) {
  const CountFit& fit = group.fit;
  if (fit.maximum == CountFit::Maximum::flat) {
    if (group.sample.mean() == 0) return "Every count is 0, so k cannot be estimated.";
    if (group.sample.hosts() == 1) return "One host shows no dispersion, so k cannot be estimated.";
    return std::isnan(fit.poisson.log_likelihood)
               ? "All hosts lie at one end of the counts, so nothing can be estimated."
               : "Two classes determine only a mean for each k, so k cannot be estimated.";
  }
  if (fit.maximum == CountFit::Maximum::poisson) {
    return "The counts vary no more than Poisson counts would (they are underdispersed or at the "
           "Poisson limit), so no finite k fits better than the Poisson.";
  }
  return fit.p_poisson < test_level
             ? fmt::format(
                   "The counts are aggregated: the Poisson is rejected in favour of the "
                   "negative binomial ({}).",
                   p_text(fit.p_poisson))
             : fmt::format(
                   "The counts are not significantly more aggregated than Poisson counts "
                   "({}).",
                   p_text(fit.p_poisson));
}

std::string goodness_sentence(const CountFit& fit) {
  const double poisson = fit.poisson.goodness.p;
  const double binomial = fit.negative_binomial.goodness.p;
  if (std::isnan(binomial) && std::isnan(poisson)) {
    return "There are too few well-filled classes to test the goodness of fit.";
  }
  if (std::isnan(binomial)) {
    return fmt::format(
        "The Poisson {} the counts; too few classes are well filled to test the negative binomial.",
        poisson < test_level ? "does not describe" : "describes");
  }
  if (binomial >= test_level) {
    return poisson >= test_level ? "Both distributions pass the test of goodness of fit."
                                 : "The negative binomial describes the counts.";
  }
  if (std::isnan(poisson)) return "The negative binomial does not describe the counts.";
  return poisson >= test_level ? "Only the Poisson passes the test of goodness of fit."
                               : "Neither distribution describes the counts.";
}

std::string match_sentence(const ScenarioMatch& best) {
  if (best.generations == 0) return "No generation after the burn-in has enough hosts to compare.";
  if (best.compatible == 0) {
    return fmt::format("Scenario {} comes closest, but none of its generations matches the counts.",
                       best.scenario);
  }
  return fmt::format(
      "Scenario {} matches best; the counts could come from {:.3g}% of its generations.",
      best.scenario, 100 * best.compatible);
}

}  // namespace

std::vector<std::string> count_sentences(const CountGroup& group) {
  const CountFit& fit = group.fit;
  std::vector<std::string> sentences{aggregation_sentence(group)};
  if (fit.maximum == CountFit::Maximum::log_series) {
    sentences.emplace_back(
        "The likelihood rises as k falls to 0, the logarithmic series, so the mean and the number "
        "of unseen hosts cannot be estimated.");
  } else if (fit.maximum == CountFit::Maximum::unbounded_mean) {
    sentences.emplace_back(
        "The likelihood rises without end as the mean grows: too little of the distribution is "
        "seen to estimate its mean or the number of unseen hosts.");
  }
  if (fit.maximum != CountFit::Maximum::flat) sentences.push_back(goodness_sentence(fit));
  const CountSample& sample = group.sample;
  if (sample.lowest == 0 && sample.classes[0].low > 0 &&
      expected_hosts(sample, fit.negative_binomial, {0, 0}) >= 3) {
    sentences.emplace_back(
        "No host has a count of 0. If such hosts could not be seen, give --zero-truncated.");
  }
  if (!group.matches.empty()) sentences.push_back(match_sentence(group.matches[0]));
  return sentences;
}

DistributionFit reported_negative_binomial(const CountFit& fit) {
  DistributionFit reported = fit.negative_binomial;
  if (fit.maximum == CountFit::Maximum::log_series ||
      fit.maximum == CountFit::Maximum::unbounded_mean ||
      (fit.maximum == CountFit::Maximum::flat && reported.counts.mean != 0)) {
    reported.counts.mean = not_estimated;
    reported.hosts_before_truncation = not_estimated;
  }
  return reported;
}

double expected_hosts(const CountSample& sample, const DistributionFit& fit,
                      const CountClass& bin) {
  return std::isnan(fit.log_likelihood) ? not_estimated
                                        : sample.expected(fit.counts, bin.low, bin.high);
}

}  // namespace bracon::study
