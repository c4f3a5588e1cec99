// What a column's name suggests.
#pragma once

#include <string>
#include <string_view>

#include "bracon/core/text.hpp"

namespace bracon {

/// Whether the name, less a unit in brackets, is one of `words`, each of which has a space on
/// both sides.
inline bool named_one_of(std::string_view name, std::string_view words) {
  const std::string bare = lower_case(trimmed(name.substr(0, name.find_first_of("(["))));
  return bare.find(' ') == std::string::npos &&
         words.find(' ' + bare + ' ') != std::string_view::npos;
}

inline bool names_time(std::string_view name) {
  return named_one_of(name,
                      " t time times date datetime hour hours day days week weeks month months "
                      "year years generation generations age ");
}

}  // namespace bracon
