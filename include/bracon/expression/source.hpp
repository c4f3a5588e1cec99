// The text of an expression or a rule, and mistakes in it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "bracon/core/error.hpp"

namespace bracon::expression {

/// Limits on size. Past any of them a Mistake is thrown at once.
inline constexpr std::size_t most_bytes = 100'000;        ///< of one expression or rule
inline constexpr std::size_t deepest_nesting = 100;       ///< brackets, signs and powers
inline constexpr std::size_t deepest_definitions = 4000;  ///< levels, down through definitions
inline constexpr std::size_t most_terms = 1'000'000;      ///< distinct ones, in one Graph

struct Source {
  std::string text;
  std::string key = {};  ///< of the experiment: "define.N", "transitions"
  std::size_t item = 0;  ///< from 0, if the key holds a list
};

/// The bytes [begin, end) of a source's text.
struct Place {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Two indented lines, without a last line end: the text, cut around the place if it is long, and
/// a mark under the place.
std::string marked(std::string_view text, Place place);

/// `what()` is the cause with its cure, then the marked text on lines of its own.
class Mistake : public ParameterError {
 public:
  Mistake(const Source& source, Place place, const std::string& cause)
      : ParameterError(source.key, cause + "\n" + marked(source.text, place)),
        item_(source.item),
        place_(place) {}

  std::size_t item() const { return item_; }
  Place place() const { return place_; }

 private:
  std::size_t item_;
  Place place_;
};

}  // namespace bracon::expression
