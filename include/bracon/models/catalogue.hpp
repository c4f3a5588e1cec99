#pragma once

#include <vector>

#include "bracon/model/model.hpp"

namespace bracon {

Model host_parasitoid_model();
Model spatial_sir_model();
/// The maps, differential equations and lattices that the simulations are held against.
std::vector<Model> classical_models();

/// All of the above, and `equations_model`.
const Catalogue& built_in_models();

}  // namespace bracon
