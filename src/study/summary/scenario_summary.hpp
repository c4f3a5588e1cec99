#pragma once

#include <memory>
#include <vector>

#include "study/summary/section.hpp"

namespace bracon::study {

/// All the sections that a scenario's model calls for.
class ScenarioSummary final : public Section {
 public:
  explicit ScenarioSummary(const Scenario& scenario);

  void add(const Record& record) override;
  void report(Findings& findings) override;

 private:
  std::vector<std::unique_ptr<Section>> sections_;
};

}  // namespace bracon::study
