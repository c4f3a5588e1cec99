// What the figures on attacks mean, in plain words.
#pragma once

#include <string>
#include <string_view>

#include "bracon/stats/replicated_counts.hpp"

namespace bracon::study {

/// Where the interval for k lies: "below_1", "above_1", "across_1" or "unknown".
std::string_view k_verdict(const Estimate& inverse_k);
std::string k_sentence(const Estimate& inverse_k);

/// `mean_ratio` is the mean of the attacks over aP/A.
std::string escape_sentence(const CountComparison& counts, double mean_ratio);

std::string p_figure(double p);
/// `cv2_random` is the CV^2 that random search would give.
std::string random_search_sentence(double p, double cv2, double cv2_random, bool walls);

}  // namespace bracon::study
