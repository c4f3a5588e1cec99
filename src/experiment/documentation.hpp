// Texts that are made from the models' own declarations, and so cannot fall behind them.
#pragma once

#include <string>

#include "bracon/model/model.hpp"

namespace bracon::planning {

/// An experiment file that runs, with every key at its default and a comment on each.
std::string commented_experiment(const Model& model);

/// The same model as `model = "equations"`. Throws InputError if it has no such form.
std::string written_experiment(const Model& model);

/// A Markdown page of the keys and records of these models.
std::string model_reference(const Catalogue& catalogue);

}  // namespace bracon::planning
