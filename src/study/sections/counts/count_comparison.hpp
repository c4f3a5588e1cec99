// A CountComparison as fields and as words.
#pragma once

#include <string>
#include <string_view>

#include "bracon/stats/replicated_counts.hpp"
#include "study/output.hpp"

namespace bracon::study {

/// The fields of `aggregation` in docs/summary.md that any counts have.
Json comparison_json(const CountComparison& comparison);
/// The same as indented lines. `counted_thing` heads the classes: "attacks".
std::string comparison_text(const CountComparison& comparison, std::string_view counted_thing);
/// Which of the two distributions describes the counts, if either does.
std::string comparison_sentence(const CountComparison& comparison);
/// "0.45 (0.41 to 0.5)", with "infinite" for the Poisson limit.
std::string k_figure(const Estimate& inverse_k);

}  // namespace bracon::study
