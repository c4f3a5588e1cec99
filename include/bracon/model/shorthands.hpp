#pragma once

#include "bracon/model/description.hpp"

namespace bracon {

/// Fills in `search` and `outbreak` from the roles and the values, for programs that read those
/// members of a built-in model.
Description with_shorthands(Description description);

}  // namespace bracon
