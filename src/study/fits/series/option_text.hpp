// The small syntax inside the options of `bracon fit`.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/core/text.hpp"

namespace bracon::study {

struct Assignment {
  std::string name;
  std::optional<std::string> value;
};

/// NAME or NAME=VALUE.
inline Assignment assignment_in(std::string_view text) {
  const std::size_t equals = text.find('=');
  Assignment parts{std::string(trimmed(text.substr(0, equals)))};
  if (equals != std::string_view::npos) parts.value = trimmed(text.substr(equals + 1));
  return parts;
}

inline std::vector<std::string> comma_separated(std::string_view text) {
  std::vector<std::string> items;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    items.emplace_back(trimmed(text.substr(from, comma - from)));
    from = comma + 1;
  }
  return items;
}

}  // namespace bracon::study
