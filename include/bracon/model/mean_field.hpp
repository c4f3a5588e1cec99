// The equations that an individual-based model would follow if space and chance did not matter.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bracon/model/model.hpp"

namespace bracon {

/// A deterministic model, set up to answer one scenario. Summaries run it beside the ensemble.
struct Counterpart {
  struct Match {
    std::string series;    ///< of the individual-based model
    std::string variable;  ///< the counterpart's series that answers it
  };

  std::string label;  ///< for readers: "Nicholson-Bailey", "the SIR equations"
  Model model;        ///< usually one of the catalogue
  /// Its own keys, the initial state included. The rest take their defaults, and the keys of the
  /// clock (`generations`, or `duration` and `record.interval`) the scenario's values.
  Parameters parameters;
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
