// Signs that what was taken for counts on hosts is a frequency table in another form.
#pragma once

#include <span>

namespace bracon::study {

/// They add up to 1, 100 or 1000, and are not the counts' own shares of their sum.
bool are_shares_of_hosts(std::span<const double> shares, std::span<const double> counts);

/// They never fall, and level off. Sorted counts on hosts rise fastest at the end, or at both ends.
bool look_cumulative(std::span<const double> values);

/// In the order of the rows they change gradually and tail off, as from NumPy's `bincount`.
bool look_like_frequencies(std::span<const double> values);

}  // namespace bracon::study
