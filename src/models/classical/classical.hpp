// The definitions of the classical models, by family.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "bracon/model/equation_model.hpp"

namespace bracon::classical {

using FixedPoints = std::vector<FixedPoint>;
using Properties = std::vector<Property>;
using Notes = std::vector<std::string>;

EquationDefinition geometric();
EquationDefinition logistic_map();
EquationDefinition ricker();

EquationDefinition nicholson_bailey();
EquationDefinition beddington();
EquationDefinition may();

EquationDefinition exponential();
EquationDefinition logistic();
EquationDefinition von_bertalanffy();
EquationDefinition budworm();

EquationDefinition delayed_logistic();
EquationDefinition mackey_glass();

EquationDefinition lotka_volterra();
EquationDefinition rosenzweig_macarthur();

EquationDefinition sir();
EquationDefinition sirs();
EquationDefinition sir_vital();
EquationDefinition two_sex_sis();

Model leslie();
Model host_parasitoid_lattice();
Model fisher_kpp();

/// Of a population that grows by the factor exp(rate) in a unit of time.
Property doubling_or_halving(double rate);

/// The memory for maps of `values` numbers each. Throws ParameterError past the limit.
double snapshot_bytes(const Clock& clock, const Parameters& parameters, double values);

}  // namespace bracon::classical
