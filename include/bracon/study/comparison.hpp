// How the scenarios of a result differ from a baseline. docs/compare.md lists the fields.
#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "bracon/study/summary.hpp"

namespace bracon {

struct ComparisonOptions {
  SummaryOptions::Format format = SummaryOptions::Format::text;
  /// A name, which is compared at equal swept values, or a scenario's number. Empty for the first.
  std::string baseline = {};
  std::vector<std::string> measures = {};  ///< all, if empty
  std::optional<double> burn_in = {};      ///< in place of `record.burn_in`
};

/// Throws InputError if there is nothing to compare, or more than a million differences.
void write_comparison(std::ostream& out, const Results& results,
                      const ComparisonOptions& options = {});

}  // namespace bracon
