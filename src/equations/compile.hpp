#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bracon/model/written.hpp"
#include "equations/definition.hpp"

namespace bracon::equations {

/// One Definition for each version, all with the same series. Throws InputError.
std::vector<std::shared_ptr<const Definition>> compile(const Description& description,
                                                       const WrittenKeys& keys,
                                                       const std::vector<WrittenVersion>& versions,
                                                       std::vector<std::string>& warnings);

}  // namespace bracon::equations
