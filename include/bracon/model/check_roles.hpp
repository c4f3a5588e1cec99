#pragma once

#include "bracon/model/description.hpp"

namespace bracon {

/// Throws InputError if one of the model's `roles` does not suit its record.
void check_roles(const Description& model);

}  // namespace bracon
