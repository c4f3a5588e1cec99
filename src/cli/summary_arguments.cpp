#include "cli/summary_arguments.hpp"

#include <iostream>

#include "bracon/core/error.hpp"

namespace bracon::cli {

std::vector<Argument> SummaryArguments::with(std::string csv_help,
                                             const std::vector<Argument>& own) {
  std::vector<Argument> all{
      {"RESULT", &result, "The result file", "", true},
      {"--json", &json, "Print JSON"},
      {"--csv", &csv, std::move(csv_help)},
      {"--measure", &measures, "Only these measures, such as k,persistence; may be repeated",
       "NAMES"},
      {"--burn-in", &burn_in, "Leave out earlier times, in place of record.burn_in", "TIME"},
      {"--stored", &stored,
       "Read the result file as it stands, without what an unfinished run adds"}};
  all.insert(all.begin() + 3, own.begin(), own.end());
  return all;
}

SummaryOptions::Format SummaryArguments::format() const {
  if (json && csv) throw InputError("--json and --csv are different formats; choose one");
  if (json) return SummaryOptions::Format::json;
  return csv ? SummaryOptions::Format::csv : SummaryOptions::Format::text;
}

void SummaryArguments::warn_if_partial(const Results& results) const {
  if (results.partial() && (json || csv)) {
    std::cerr << "warning: this summary is partial; more replicates are still to come\n";
  }
}

}  // namespace bracon::cli
