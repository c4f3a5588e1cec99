// Expressions as they are written, before their names mean anything.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/expression/operation.hpp"
#include "bracon/expression/source.hpp"

namespace bracon::expression {

struct Expression {
  enum class Kind {
    number,
    name,
    call,    ///< `name(arguments...)`
    prefix,  ///< `operations[0]` of `arguments[0]`: a minus sign, or `not`
    chain,   ///< from the left, with `operations[i]` between arguments i and i + 1
  };

  Kind kind = Kind::number;
  double number = 0;
  std::string name;
  std::vector<Operation> operations;
  std::vector<Expression> arguments;

  std::shared_ptr<const Source> source;
  Place place;

  /// Throws a Mistake that marks this expression.
  [[noreturn]] void fail(const std::string& cause) const;
};

/// Throws Mistake.
Expression parse_expression(const Source& source);

/// In plain signs, with no more brackets than it needs. Parsing it gives the same values.
std::string to_text(const Expression& expression);

/// Whether an expression could refer to something by this name.
bool is_name(std::string_view text);

}  // namespace bracon::expression
