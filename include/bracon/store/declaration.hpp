// A model's account of itself, which lets a program without its code read its work.
#pragma once

#include <string>

#include "bracon/experiment/experiment.hpp"

namespace bracon {

/// For work that is kept outside a result file: the JSON of that file's attribute `declaration`,
/// with the values of an outside model's first 10,000 scenarios.
std::string declaration_text(const Experiment& experiment);

/// The experiment `text`, with the catalogue's model if that is the declared one, and otherwise
/// with a model that can be read but not run. An empty declaration takes the catalogue's on trust.
/// Throws InputError, which calls the source `name`.
Experiment declared_experiment(const std::string& text, const std::string& declaration,
                               const std::string& name, const Catalogue& catalogue);

/// Throws InputError if the experiment's model is known only from the stored work `name`.
void require_model_code(const Experiment& experiment, const std::string& name);

}  // namespace bracon
