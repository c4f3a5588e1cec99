// The two forms of an analysis. Each is written as it comes, so a large sweep needs no memory.
#pragma once

#include <iosfwd>
#include <memory>

#include "study/theory/curves.hpp"
#include "study/theory/sweep.hpp"

namespace bracon::study {

struct AnalysedScenario {
  std::uint64_t index;
  Parameters parameters;
  std::optional<Counterpart> subject;  ///< nothing if no equations answer this scenario
  Analysis analysis;
  std::optional<Curves> curves;
  std::size_t attractor_values = 0;  ///< how many of each variable's are wanted
};

class AnalysisWriter {
 public:
  virtual ~AnalysisWriter() = default;
  /// Given the first scenario that has equations.
  virtual void begin(const Counterpart& first, System::Kind kind) = 0;
  virtual void add(const AnalysedScenario& scenario) = 0;
  virtual void end(const std::vector<SweepLine>& lines) = 0;
};

std::unique_ptr<AnalysisWriter> analysis_as_json(std::ostream& out, const Experiment& experiment);
/// `brief` gives each scenario one line.
std::unique_ptr<AnalysisWriter> analysis_as_text(std::ostream& out, const Experiment& experiment,
                                                 bool brief);

}  // namespace bracon::study
