#pragma once

#include <cstdint>

namespace bracon::expression {

/// True is 1, and any number but 0 is true. NaN never passes as a number: it comes out of every
/// operation that it goes into, comparisons, `min` and `max` included, unless the result does not
/// depend on it (the other branch of `ifelse`, `0 and x`, `1 or x`).
enum class Operation : std::uint8_t {
  constant,
  input,
  // Of one argument.
  negate,
  logical_not,
  exp,
  expm1,
  log,
  log1p,
  sqrt,
  abs,
  floor,
  sin,
  cos,
  // Of two.
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
  logical_and,
  logical_or,
  // Of three.
  ifelse,
};

constexpr int arity(Operation operation) {
  if (operation < Operation::negate) return 0;
  return operation < Operation::add ? 1 : operation < Operation::ifelse ? 2 : 3;
}

}  // namespace bracon::expression
