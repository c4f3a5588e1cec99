#include "study/sections/outbreaks/offspring_counts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "bracon/stats/cv2.hpp"
#include "study/sections/counts/count_comparison.hpp"

namespace bracon::study {

OffspringCounts::OffspringCounts(const Scenario& scenario, Role role) {
  if (const RecordRole* found = find_role(scenario.roles, role)) {
    index_ = index_of(scenario.description.distributions, found->record);
  }
}

void OffspringCounts::add(const Record& record) {
  if (!index_ || record.distributions[*index_].size() == 0) return;
  const std::span<const double> row = record.distributions[*index_][0];
  sample_.resize(std::max(sample_.size(), row.size()));
  for (std::size_t x = 0; x < row.size(); ++x) sample_[x] += row[x];
  const SampleMoments cases(row);
  mean_.add(cases.sum, cases.size);
  infections_ += cases.size;
  if (++replicates_ % pooled_ == 0) end_sample();
}

Json OffspringCounts::report(std::string_view heading, std::string& text) {
  if (infections_ == 0) return nullptr;
  if (!sample_.empty()) end_sample();
  CountComparison comparison = counts_.finish();
  comparison.mean = mean_.estimate();  // of infections, not of samples
  comparison.mean.low = std::max(comparison.mean.low, 0.0);
  comparison.replicates = replicates_;
  comparison.cv2.units = std::min(replicates_, comparison.cv2.units * pooled_);

  const auto infections = static_cast<std::uint64_t>(infections_);
  text += fmt::format("\n  {} ({})\n{}", heading, counted(infections, "finished infection"),
                      comparison_text(comparison, "cases"));
  Json json = comparison_json(comparison);
  json["infections"] = infections;
  json["finding"] = comparison_sentence(comparison);
  return json;
}

void OffspringCounts::end_sample() {
  counts_.add(sample_);
  counts_.end_replicate();
  sample_.clear();
}

}  // namespace bracon::study
