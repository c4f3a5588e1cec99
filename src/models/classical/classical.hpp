// The definitions of the classical models, by family.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "bracon/equations/models.hpp"

namespace bracon::classical {

using FixedPoints = std::vector<FixedPoint>;
using Properties = std::vector<Property>;
using Notes = std::vector<std::string>;

Model geometric();
Model logistic_map();
Model ricker();

Model nicholson_bailey();
Model beddington();
Model may();

Model exponential();
Model logistic();
Model von_bertalanffy();
Model budworm();

Model delayed_logistic();
Model mackey_glass();

Model lotka_volterra();
Model rosenzweig_macarthur();

Model sir();
Model sirs();
Model sir_vital();
Model two_sex_sis();

Model leslie();
Model host_parasitoid_lattice();
Model fisher_kpp();

/// Of a population that grows by the factor exp(rate) in a unit of time.
Property doubling_or_halving(double rate);

/// The memory for maps of `values` numbers each. Throws ParameterError past the limit.
double snapshot_bytes(const Clock& clock, const Parameters& parameters, double values);

}  // namespace bracon::classical
