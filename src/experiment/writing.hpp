#pragma once

#include <functional>
#include <string>
#include <vector>

#include "bracon/model/parameter.hpp"

namespace bracon::planning {

/// The keys outside any table, then each [table] with its keys. `lines` gives the text of one
/// parameter, or nothing to leave it out.
std::string in_tables(const std::vector<Parameter>& parameters,
                      const std::function<std::string(const Parameter&)>& lines);

}  // namespace bracon::planning
