// Counts made in the field: from a table to fits, and against simulations. See docs/fit-counts.md.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bracon/ensemble/results.hpp"
#include "bracon/stats/count_fit.hpp"
#include "bracon/table/table.hpp"

namespace bracon {

/// Columns that are not named are found, where the table leaves no doubt.
struct CountOptions {
  std::string column;
  std::string frequency;
  std::string by;
  bool per_host = false;  ///< each row is one host, whatever the table looks like
  bool zero_truncated = false;
  std::optional<std::int64_t> right_truncated;  ///< the highest count that could be seen
};

/// How well the generations of one scenario match a sample. What is unknown is NaN.
struct ScenarioMatch {
  std::uint64_t scenario = 0;
  std::uint64_t replicates = 0;  ///< with at least one generation that was compared
  std::uint64_t generations = 0;
  double log_likelihood = not_estimated;  ///< of drawing the sample from any one generation
  double standard_error = not_estimated;  ///< of that, from the spread between replicates
  double compatible = not_estimated;      ///< the share of generations not rejected at 5%
  double distance = not_estimated;        ///< in total variation, averaged over generations
  double mean_attacks = not_estimated;
};

struct CountGroup {
  std::optional<std::string> name;  ///< its value in the `by` column
  CountSample sample;
  CountFit fit;
  std::vector<ScenarioMatch> matches;  ///< best first
};

struct FieldCounts {
  static constexpr double max_count = 1e9;
  static constexpr double max_hosts = 1e12;
  static constexpr std::size_t max_groups = 1000;
  static constexpr std::size_t max_classes = 100'000;  ///< over all groups
  static constexpr std::size_t max_ranges = 2000;      ///< classes such as 5+ or 10-19, likewise

  std::string table;
  std::string column;
  std::optional<std::string> frequency;
  std::optional<std::string> by;
  std::uint64_t skipped_rows = 0;  ///< for a blank or NA cell
  std::vector<std::string> notes;  ///< what was skipped or assumed, for standard error
  std::vector<CountGroup> groups;
  std::optional<Experiment> compared_with;
};

/// Reads the counts and fits each group. Throws InputError.
FieldCounts fit_field_counts(const Table& table, const CountOptions& options);

/// Fills in each group's `matches`. Throws InputError if the model records no attacks.
void rank_scenarios(FieldCounts& field, const Results& results);

std::string field_counts_text(const FieldCounts& field);
std::string field_counts_json(const FieldCounts& field);
/// One row for each group; after `rank_scenarios`, for each group and scenario.
std::string field_counts_csv(const FieldCounts& field);

}  // namespace bracon
