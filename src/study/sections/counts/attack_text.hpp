// What the figures on attacks mean, in plain words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bracon/stats/replicated_counts.hpp"

namespace bracon::study {

/// What the test against random search found.
struct SearchEvidence {
  double p = not_estimated;
  double cv2_random = not_estimated;  ///< the CV^2 that random search would give
  bool walls = false;
};

/// The test and the intervals together: "aggregated", "departs", "mixed", "not_detected" or
/// "unknown".
std::string_view search_verdict(const CountComparison& counts, const SearchEvidence& search);
/// Where the interval for k lies: "below_1", "above_1", "across_1" or "unknown".
std::string_view k_verdict(const Estimate& inverse_k);

/// On random search, on the two distributions and on k. They are made together so that they agree.
std::vector<std::string> attack_sentences(const CountComparison& counts,
                                          const SearchEvidence& search, bool drifting);

/// `mean_ratio` is the mean of the attacks over aP/A.
std::string escape_sentence(const CountComparison& counts, double mean_ratio);

}  // namespace bracon::study
