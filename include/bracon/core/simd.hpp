// The instruction set of the vector loops. Every choice gives the same results.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bracon {

/// Those that this build and this processor share, widest first; the last is "scalar".
std::vector<std::string> simd_targets();

/// The one in use: the widest, unless `use_simd_target` chose another.
std::string simd_target();

/// Chooses one of `simd_targets()`, or throws InputError. No vector loop may be running.
void use_simd_target(std::string_view name);

/// Applies the environment variable BRACON_SIMD, if it is set.
void use_simd_target_from_environment();

}  // namespace bracon
