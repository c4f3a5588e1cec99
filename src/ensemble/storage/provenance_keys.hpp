#pragma once

#include <string>

#include "bracon/store/result_file.hpp"

namespace bracon::ensemble {

/// The names in a result's provenance that runs read back.
namespace provenance_key {
inline constexpr const char* draws = "draws";
inline constexpr const char* program = "program_stamp";
inline constexpr const char* finished = "replicates_finished";
inline constexpr const char* failed = "replicates_failed";
inline constexpr const char* replay = "replay";
}  // namespace provenance_key

/// Empty if the result has none.
inline std::string provenance_value(const ResultReader& result, const char* name) {
  const auto found = result.provenance().find(name);
  return found == result.provenance().end() ? std::string() : found->second;
}

}  // namespace bracon::ensemble
