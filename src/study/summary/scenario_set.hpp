#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "bracon/experiment/experiment.hpp"

namespace bracon::study {

/// The scenarios that have something in common, named as briefly as their number allows.
class ScenarioSet {
 public:
  /// In rising order.
  void add(const Experiment& experiment, std::uint64_t index);

  std::uint64_t count() const { return count_; }
  /// "short and long", "scenario 1 (host.r = 2)", "5 scenarios: 0-3, 7" or "all 6 scenarios".
  std::string words(std::uint64_t of) const;
  /// The same, but "either scenario" or "any of the 6 scenarios".
  std::string words_after_denial(std::uint64_t of) const;

 private:
  std::uint64_t count_ = 0;
  std::string first_label_;
  std::vector<std::string> first_names_;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> first_runs_;  ///< of consecutive indices
  bool has_more_runs_ = false;
};

/// "a", "a and b", "a, b and c".
std::string joined_with_and(const std::vector<std::string>& words);

}  // namespace bracon::study
