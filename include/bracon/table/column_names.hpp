// What a column's heading, or a row's label, suggests.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bracon {

/// In lower case: "No. of hosts", "no_of_hosts" and "NoOfHosts" are the same three words.
std::vector<std::string> words_of(std::string_view name);

/// Whether the name, less a unit in brackets, is one of `words`, each of which has a space on
/// both sides.
bool named_one_of(std::string_view name, std::string_view words);
/// Whether any word of the name is one of them.
bool mentions_one_of(std::string_view name, std::string_view words);

/// "day", "Time (h)".
bool names_time(std::string_view name);
/// Also "time_h" and "sampling day".
bool mentions_time(std::string_view name);
/// "frequency", which says how many rows each row stands for.
bool names_frequency(std::string_view name);
/// "hosts", "n", "number of leaves": likely the same.
bool names_hosts(std::string_view name);
/// "worms", "eggs per leaf": what is counted on a host.
bool names_burden(std::string_view name);
/// "Frequency (%)", "proportion".
bool names_percentage(std::string_view name);
/// "cumulative hosts".
bool names_cumulative(std::string_view name);
/// "site", "treatment", "replicate".
bool names_group(std::string_view name);

/// How surely a label marks a row that sums up others.
enum class SummaryLabel : std::uint8_t {
  none,
  statistic,  ///< "SD", "max": only beside a total
  possible,   ///< "All", "north mean": only if the numbers bear it out
  total,      ///< "Total", "Subtotal north", "Mean"
};
SummaryLabel summary_label(std::string_view cell);

}  // namespace bracon
