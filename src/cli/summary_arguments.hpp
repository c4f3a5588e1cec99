// What `summary` and `compare` both take.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bracon/study/summary.hpp"
#include "cli/flags/flags.hpp"

namespace bracon::cli {

struct SummaryArguments {
  /// With the command's own after the formats.
  std::vector<Argument> with(std::string csv_help, const std::vector<Argument>& own);
  /// Throws InputError if two are asked for.
  SummaryOptions::Format format() const;
  Results::Scope scope() const { return stored ? Results::Scope::stored : Results::Scope::latest; }
  /// Text says so itself.
  void warn_if_partial(const Results& results) const;

  std::string result;
  bool json = false;
  bool csv = false;
  bool stored = false;
  std::vector<std::string> measures;
  std::optional<double> burn_in;
};

}  // namespace bracon::cli
