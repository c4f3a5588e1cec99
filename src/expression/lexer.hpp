#pragma once

#include <string>
#include <vector>

#include "bracon/expression/source.hpp"

namespace bracon::expression {

struct Token {
  enum class Kind { number, name, sign, superscript, end };

  Kind kind = Kind::end;
  std::string text;   ///< of a name or sign, in its plain spelling
  double number = 0;  ///< also of a superscript
  Place place;
};

/// The last is of the kind `end`. Throws Mistake.
std::vector<Token> tokens_of(const Source& source);

/// The words that can never be names. Those of rules, such as `at`, are known by where they stand.
bool is_reserved(std::string_view word);

}  // namespace bracon::expression
