#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/stats/replicated_counts.hpp"
#include "study/sections/section.hpp"

namespace bracon::study {

/// Finished infections by the cases that they caused.
class OffspringCounts {
 public:
  /// From the distribution with that role, if there is one.
  OffspringCounts(const Scenario& scenario, Role role);

  /// Before the first record: how many replicates make one sample, if not one.
  void pool(std::uint64_t replicates) { pooled_ = replicates; }

  void add(const Record& record);
  /// Adds a paragraph to `text`, and returns null if no infection has finished.
  Json report(std::string_view heading, std::string& text);

 private:
  void end_sample();

  std::optional<std::size_t> index_;
  std::uint64_t pooled_ = 1;
  std::uint64_t replicates_ = 0;
  double infections_ = 0;
  std::vector<double> sample_;
  RunningRatio mean_;
  ReplicatedCounts counts_;
};

}  // namespace bracon::study
