// What each operation does to plain numbers.
#pragma once

#include <cmath>
#include <limits>

#include "bracon/expression/operation.hpp"

namespace bracon::expression {

/// `exp`, `expm1`, `log`, `log1p`, `sin`, `cos` and `power`, by the code of the vector loops.
double elementary(Operation operation, double a, double b);

[[gnu::always_inline]] inline double compute(Operation operation, double a, double b = 0,
                                             double c = 0) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const auto checked = [&](double result) { return std::isunordered(a, b) ? nan : result; };
  switch (operation) {
    case Operation::negate: return -a;
    case Operation::logical_not: return std::isnan(a) ? nan : a == 0 ? 1 : 0;
    case Operation::sqrt: return std::sqrt(a);
    case Operation::abs: return std::abs(a);
    case Operation::floor:
      return std::floor(a) + 0.0;  // instruction sets differ on the sign of zero
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::min: return checked(b < a ? b : a);
    case Operation::max: return checked(a < b ? b : a);
    case Operation::less: return checked(a < b);
    case Operation::less_equal: return checked(a <= b);
    case Operation::greater: return checked(a > b);
    case Operation::greater_equal: return checked(a >= b);
    case Operation::equal: return checked(a == b);
    case Operation::not_equal: return checked(a != b);
    case Operation::logical_and: return a == 0 || b == 0 ? 0 : checked(1);
    case Operation::logical_or: return std::abs(a) > 0 || std::abs(b) > 0 ? 1 : checked(0);
    case Operation::ifelse: return std::isnan(a) ? nan : a == 0 ? c : b;
    default: return elementary(operation, a, b);
  }
}

}  // namespace bracon::expression
