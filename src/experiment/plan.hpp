#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "experiment/sweep.hpp"

namespace bracon::planning {

struct Plan {
  std::string name;  ///< of the file
  Model model;
  std::vector<Parameter> parameters;
  Parameters fixed;  ///< all keys but the swept ones
  Sweep sweep;
  std::vector<Parameter> swept;
  std::optional<Precision> precision;
  std::map<std::string, std::string> places;  ///< of the keys that were given

  // Found by `validate_scenarios`.
  std::uint64_t replicates = 0;
  std::uint64_t tasks = 0;
  std::vector<double> times;

  std::string text;
  std::vector<std::string> warnings;

  /// Where a key was given, or else the name of the file.
  const std::string& place(const std::string& key) const;
  void warn(const std::string& key, const std::string& message);
  /// Whether the parameter matters in any scenario.
  bool uses(const Parameter& parameter) const;
};

/// Reads and validates. Throws InputError.
Plan make_plan(std::string_view text, const std::string& name, const std::filesystem::path& folder,
               const Catalogue& catalogue, const std::vector<std::string>& settings);

/// Validates every scenario, and notes what depends on all of them. Throws InputError.
void validate_scenarios(Plan& plan);

std::string plan_text(const Plan& plan);

}  // namespace bracon::planning

namespace bracon {

struct Experiment::Plan : planning::Plan {
  explicit Plan(planning::Plan plan) : planning::Plan(std::move(plan)) {}
};

}  // namespace bracon
