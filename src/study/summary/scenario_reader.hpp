// From a result and a request to the findings of each scenario.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "bracon/ensemble/results.hpp"
#include "model/measures.hpp"
#include "study/sections.hpp"

namespace bracon::study {

class ScenarioReader {
 public:
  /// `measures` are names, lists of them with commas, or "all"; none means all too. Throws
  /// InputError for an unknown one, or for a bad burn-in.
  ScenarioReader(const Results& results, const SummaryRequest& request,
                 const std::vector<std::string>& measures);

  /// Those that were asked for, under the names that were used.
  const Measures& measures() const { return measures_; }
  /// Whether any scenario of the experiment is.
  bool stochastic() const { return randomness_.stochastic; }

  using Visit = std::function<void(const Scenario&, Findings&)>;
  void read(std::uint64_t index, const Visit& visit) const;

  /// The fields that open the JSON of a summary and of a comparison.
  Json head() const;

 private:
  const Results& results_;
  const Experiment& experiment_;
  SummaryRequest request_;
  Randomness randomness_;
  Measures measures_;
};

/// The scenarios that a word on the command line stands for: one, or all that have that name.
struct ScenarioRange {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  bool named = false;
};

/// Throws InputError, which starts with `flag`.
ScenarioRange scenarios_called(const Experiment& experiment, const std::string& word,
                               std::string_view flag);

/// The fields that open a row of CSV: the scenario's number, its name and the swept keys.
Json scenario_columns(const Experiment& experiment, std::uint64_t index);

/// "is partial: it rests on ...", to follow a subject.
std::string partial_phrase(std::uint64_t finished, std::uint64_t planned);

/// Nothing is known of a measure that no section of this scenario gave.
const Measured& measured_in(const Measurements& all, const Measure& measure);

}  // namespace bracon::study
