// How operators are written and how tightly they bind, for the parser and the printer.
#pragma once

#include <string_view>

#include "bracon/expression/operation.hpp"

namespace bracon::expression {

/// From the loosest.
enum class Level { either, both, denial, comparison, sum, product, sign, power, operand };

constexpr Level tighter(Level level) { return static_cast<Level>(static_cast<int>(level) + 1); }

struct Operator {
  Operation operation;
  std::string_view text;
  Level level;
};

inline constexpr Operator operators[] = {{Operation::logical_or, "or", Level::either},
                                         {Operation::logical_and, "and", Level::both},
                                         {Operation::logical_not, "not", Level::denial},
                                         {Operation::less, "<", Level::comparison},
                                         {Operation::less_equal, "<=", Level::comparison},
                                         {Operation::greater, ">", Level::comparison},
                                         {Operation::greater_equal, ">=", Level::comparison},
                                         {Operation::equal, "==", Level::comparison},
                                         {Operation::not_equal, "!=", Level::comparison},
                                         {Operation::add, "+", Level::sum},
                                         {Operation::subtract, "-", Level::sum},
                                         {Operation::multiply, "*", Level::product},
                                         {Operation::divide, "/", Level::product},
                                         {Operation::negate, "-", Level::sign},
                                         {Operation::power, "^", Level::power}};

}  // namespace bracon::expression
