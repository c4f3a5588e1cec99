// What the text, the JSON and the CSV of a fit to counts have in common.
#pragma once

#include <string>
#include <vector>

#include "bracon/study/field_counts.hpp"

namespace bracon::study {

/// The findings in plain sentences.
std::vector<std::string> count_sentences(const CountGroup& group);

/// The negative binomial's figures as they are reported: at a limit, the limit's own.
DistributionFit reported_negative_binomial(const CountFit& fit);

/// The hosts that a fit expects in a class; NaN if there is no fit.
double expected_hosts(const CountSample& sample, const DistributionFit& fit, const CountClass& bin);

}  // namespace bracon::study
