#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace bracon {

/// The position of a series, total or distribution in a Description, and so in a Record.
template <class Declared>
std::optional<std::size_t> find_declared(const std::vector<Declared>& declared,
                                         std::string_view name) {
  for (std::size_t i = 0; i < declared.size(); ++i) {
    if (declared[i].name == name) return i;
  }
  return std::nullopt;
}

}  // namespace bracon
