// The equations that an individual-based model would follow if space and chance did not matter.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bracon/model/equations.hpp"

namespace bracon {

/// Equations, set up to answer one scenario. Summaries solve them beside the ensemble.
struct Counterpart {
  struct Match {
    std::string series;    ///< of the individual-based model
    std::string variable;  ///< of the equations
  };

  std::string label;  ///< for readers: "Nicholson-Bailey", "the SIR equations"
  std::string model;  ///< its name in the catalogue, if it is there
  std::shared_ptr<const Equations> equations;
  Parameters parameters;  ///< all that the equations read, the initial state included
  std::vector<Match> matches;
  double scale = 1;  ///< a variable times this is in the series' unit: the area, for a density
};

struct MeanField {
  /// Without aggregation. Nothing, if no equations answer this scenario.
  std::function<std::optional<Counterpart>(const Parameters&)> well_mixed;
  /// Optional: with negative binomial attacks, at the finite k that was fitted to the ensemble.
  std::function<std::optional<Counterpart>(const Parameters&, double k)> aggregated;
};

}  // namespace bracon
