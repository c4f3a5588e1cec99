#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bracon/model/description.hpp"

namespace bracon {

/// Declarations under which an `Experiment::text` of an unknown model parses. `swept` has the keys
/// and the types of those that vary, which the text alone does not settle. Throws InputError.
std::vector<Parameter> inferred_parameters(std::string_view text, const std::string& name,
                                           const Clock& clock, std::vector<Parameter> swept);

}  // namespace bracon
