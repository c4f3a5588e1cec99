// The first rows of a table, with the kind of each cell.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "table/fields.hpp"

namespace bracon {

struct SampleRow {
  enum class Kind : std::uint8_t { missing, value, text };

  Fields fields;
  std::vector<Kind> kinds;
  std::string comment_above;

  std::size_t width() const { return kinds.size(); }
  std::size_t count(Kind kind) const { return std::count(kinds.begin(), kinds.end(), kind); }
  std::size_t values() const { return count(Kind::value); }
  std::size_t texts() const { return count(Kind::text); }
};

std::vector<SampleRow> sample_of(std::string_view text, char separator, bool joins_parts = false);

/// A number, percentage, class, date or period, or a formula in the place of one.
bool is_value_cell(std::string_view cell);

}  // namespace bracon
