// Reading an epidemic off its transitions, once the infected classes are named.
#pragma once

#include <vector>

#include "bracon/model/roles.hpp"
#include "equations/setting.hpp"

namespace bracon::equations {

/// The definition has its rates.
Epidemic epidemic_of(const Definition& definition, const Setting& setting,
                     const std::vector<std::size_t>& infected);

Roles epidemic_roles(const Definition& definition);

/// Whether anything renews the susceptible.
bool has_reinfection(const Definition& definition, const Setting& setting);

/// Whether the formulae for a well-mixed outbreak apply: constant rates, one susceptible class
/// that only infection changes, and one infectious class that every case passes through once.
bool is_simple_outbreak(const Definition& definition, const Setting& setting);

/// `setting.values`, with everyone who is or was infected back among the susceptible.
State all_susceptible(const Definition& definition, const Setting& setting);

}  // namespace bracon::equations
