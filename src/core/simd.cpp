#include "bracon/core/simd.hpp"

#include "core/vector_targets.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>
#include <algorithm>
#include <cstdlib>

#include "bracon/core/error.hpp"
#include "bracon/core/text.hpp"

namespace bracon {
namespace {

std::string name_of_target(std::int64_t target) {
  if (target == HWY_SCALAR || target == HWY_EMU128) return "scalar";
  if (target == HWY_AVX3) return "avx512";
  return lower_case(hwy::TargetName(target));
}

const std::vector<std::int64_t>& available_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

std::size_t chosen_target = 0;

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : available_targets()) names.push_back(name_of_target(target));
  return names;
}

std::string simd_target() { return name_of_target(available_targets()[chosen_target]); }

void use_simd_target(std::string_view name) {
  const std::vector<std::string> names = simd_targets();
  const auto found = std::find(names.begin(), names.end(), lower_case(name));
  if (found == names.end()) {
    throw InputError(fmt::format("BRACON_SIMD: this machine has no \"{}\"; use one of: {}", name,
                                 fmt::join(names, ", ")));
  }
  chosen_target = found - names.begin();
  hwy::SetSupportedTargetsForTest(available_targets()[chosen_target]);
}

void use_simd_target_from_environment() {
  const char* name = std::getenv("BRACON_SIMD");
  if (name != nullptr && *name != '\0') use_simd_target(name);
}

}  // namespace bracon
