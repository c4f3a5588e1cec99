// What the writer and the reader agree on. docs/result-file.md is the definition.
#pragma once

#include <cstdint>
#include <string_view>

#include "bracon/model/description.hpp"
#include "store/tiling.hpp"

namespace bracon::store {

inline constexpr std::string_view format_name = "bracon result";
inline constexpr std::int64_t format_version = 1;

inline Type type_of(const Quantity& quantity) {
  return quantity.kind == Quantity::Kind::real ? Type::real : Type::int64;
}

inline Type type_of(const Distribution& distribution) {
  return distribution.whole_numbers ? Type::int64 : Type::real;
}

/// For the framework's own datasets of one number a replicate.
inline Tiling cell_tiling(const Extent& extent) {
  return Tiling::of_numbers(extent.without_time(), 1);
}

inline Tiling series_tiling(const Extent& extent, const Description& description) {
  return Tiling::of_numbers(extent, description.series.size());
}

inline Tiling total_tiling(const Extent& extent, const Description& description) {
  return Tiling::of_numbers(extent.without_time(), description.totals.size());
}

}  // namespace bracon::store
