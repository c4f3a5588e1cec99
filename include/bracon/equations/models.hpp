// Models whose equations are text. docs/equations.md has the language.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "bracon/model/equation_model.hpp"

namespace bracon {

/// `model = "equations"`, which each experiment writes for itself.
Model equations_model();

/// Equations in one of the three forms, as an experiment would hold them.
struct EquationText {
  using Table = std::vector<std::pair<std::string, std::string>>;

  std::vector<std::string> transitions = {};
  Table next = {};
  Table rate = {};
  Table define = {};
  /// Optional: the weights of conserved sums, in place of those that the transitions imply.
  std::function<std::vector<State>(Coefficients)> conserved = {};
};

/// A model for a catalogue, with `text` in place of the definition's `system`. A coefficient that
/// has no default is infinite while it is absent, as a limit is. Throws InputError.
Model equation_model(const EquationText& text, EquationDefinition definition);

}  // namespace bracon
