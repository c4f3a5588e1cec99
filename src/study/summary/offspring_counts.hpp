#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/stats/replicated_counts.hpp"
#include "study/summary/section.hpp"

namespace bracon::study {

/// Finished infections by the cases that they caused.
class OffspringCounts {
 public:
  /// From the distribution `name`, unless that is empty. Each sample pools `pooled` replicates.
  OffspringCounts(const Description& description, const std::string& name, std::uint64_t pooled);

  void add(const Record& record);
  /// Adds a paragraph to `text`, and returns null if no infection has finished.
  Json report(std::string_view heading, std::string& text);

 private:
  void end_sample();

  std::optional<std::size_t> index_;
  std::uint64_t pooled_;
  std::uint64_t replicates_ = 0;
  double infections_ = 0;
  std::vector<double> sample_;
  RunningRatio mean_;
  ReplicatedCounts counts_;
};

}  // namespace bracon::study
