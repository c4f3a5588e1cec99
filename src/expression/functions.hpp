// The functions that every expression may call.
#pragma once

#include <string_view>

#include "bracon/expression/operation.hpp"

namespace bracon::expression {

struct BuiltIn {
  std::string_view name;
  Operation operation;
  std::string_view usage;
  bool takes_more = false;  ///< than the operation's two arguments
};

inline constexpr BuiltIn built_ins[] = {{"exp", Operation::exp, "exp(x)"},
                                        {"expm1", Operation::expm1, "expm1(x)"},
                                        {"log", Operation::log, "log(x), the natural logarithm"},
                                        {"log1p", Operation::log1p, "log1p(x)"},
                                        {"sqrt", Operation::sqrt, "sqrt(x)"},
                                        {"abs", Operation::abs, "abs(x)"},
                                        {"floor", Operation::floor, "floor(x)"},
                                        {"sin", Operation::sin, "sin(x)"},
                                        {"cos", Operation::cos, "cos(x)"},
                                        {"min", Operation::min, "min(a, b)", true},
                                        {"max", Operation::max, "max(a, b)", true},
                                        {"ifelse", Operation::ifelse, "ifelse(test, a, b)"}};

inline const BuiltIn* built_in(std::string_view name) {
  for (const BuiltIn& function : built_ins) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

}  // namespace bracon::expression
