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
inline constexpr const char* partial = "partial";
}  // namespace provenance_key

/// Empty if the result has none.
inline std::string provenance_value(const ResultReader& result, const char* name) {
  const auto found = result.provenance().find(name);
  return found == result.provenance().end() ? std::string() : found->second;
}

/// Whether it holds all that its experiment asks for.
inline bool is_whole(const ResultReader& result) {
  return provenance_value(result, provenance_key::replay).empty() &&
         provenance_value(result, provenance_key::partial).empty();
}

}  // namespace bracon::ensemble
