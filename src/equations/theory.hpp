// What `analyze` and summaries are told of written equations.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bracon/model/equations.hpp"
#include "bracon/model/roles.hpp"
#include "equations/definition.hpp"

namespace bracon::equations {

using SharedDefinition = std::shared_ptr<const Definition>;

/// With its conserved totals. Throws InputError if it is too large to be analysed.
System analysed_system(const SharedDefinition& definition, const Parameters& parameters);

std::vector<FixedPoint> equilibria_in(const SharedDefinition& definition,
                                      const Parameters& parameters);
std::vector<Property> properties_in(const SharedDefinition& definition,
                                    const Parameters& parameters);
std::vector<std::string> notes_on(const SharedDefinition& definition, const Parameters& parameters);

/// Equations::without_attractor.
bool has_no_attractor(const SharedDefinition& definition, const Parameters& parameters);

ScenarioValues outbreak_values(const SharedDefinition& definition, const Parameters& parameters);

}  // namespace bracon::equations
