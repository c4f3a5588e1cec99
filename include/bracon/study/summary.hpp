// What a result says, scenario by scenario. docs/summary.md lists the fields.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>

#include "bracon/ensemble/results.hpp"

namespace bracon {

struct SummaryOptions {
  enum class Format { text, json, csv };
  Format format = Format::text;
  bool curves = false;  ///< JSON only: also the bulky arrays that figures are drawn from
  std::optional<std::uint64_t> scenario;  ///< only this one; InputError if there is no such
  std::optional<double> burn_in;          ///< in place of `record.burn_in`; not negative
};

/// Reads each record once, in memory that does not grow with the number of replicates.
void write_summary(std::ostream& out, const Results& results, const SummaryOptions& options = {});

/// For the end of a run: the text in full for a few scenarios, and for more a table of the first
/// ones. Its cost is bounded, and it says what it leaves to `bracon summary`.
void write_brief_summary(std::ostream& out, const Results& results);

}  // namespace bracon
