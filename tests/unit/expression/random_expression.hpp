// Random expressions of x, y and z, each with a plain evaluator that shares nothing with the
// engine: closures over long doubles and the C library.
#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "bracon/random/stream.hpp"

namespace bracon::expression {

/// A value with a first-order estimate of the rounding error that doubles would have in it. The
/// error is infinite where rounding could decide a branch, or an argument is out of range.
struct Estimate {
  long double value;
  long double error = 0;
};

struct RandomExpression {
  using Point = std::vector<long double>;
  std::string text;  ///< with every bracket
  std::function<Estimate(const Point&)> plain;
};

struct Form {
  const char* text;  ///< with A, B and C for the arguments
  long double (*plain)(long double, long double, long double);
};

#define BRACON_FORM(text, value)                                              \
  Form {                                                                      \
    text,                                                                     \
        []([[maybe_unused]] long double a, [[maybe_unused]] long double b,    \
           [[maybe_unused]] long double c) -> long double { return (value); } \
  }

inline const Form forms[] = {BRACON_FORM("(A + B)", a + b),
                             BRACON_FORM("(A - B)", a - b),
                             BRACON_FORM("(A * B)", a* b),
                             BRACON_FORM("(A / B)", a / b),
                             BRACON_FORM("(A - B + C)", a - b + c),
                             BRACON_FORM("(A / B * C)", a / b * c),
                             BRACON_FORM("(A + B * C)", a + b * c),
                             BRACON_FORM("(A ^ B)", powl(a, b)),
                             BRACON_FORM("(-A ** B)", -powl(a, b)),
                             BRACON_FORM("(-A)", -a),
                             BRACON_FORM("exp(A)", expl(a)),
                             BRACON_FORM("expm1(A)", expm1l(a)),
                             BRACON_FORM("log(A)", logl(a)),
                             BRACON_FORM("log1p(A)", log1pl(a)),
                             BRACON_FORM("sqrt(A)", sqrtl(a)),
                             BRACON_FORM("abs(A)", fabsl(a)),
                             BRACON_FORM("floor(A)", floorl(a)),
                             BRACON_FORM("sin(A)", sinl(a)),
                             BRACON_FORM("cos(A)", cosl(a)),
                             BRACON_FORM("min(A, B)", fminl(a, b)),
                             BRACON_FORM("max(A, B)", fmaxl(a, b)),
                             BRACON_FORM("(A < B)", a < b),
                             BRACON_FORM("(A <= B)", a <= b),
                             BRACON_FORM("(A > B)", a > b),
                             BRACON_FORM("(A >= B)", a >= b),
                             BRACON_FORM("(A == B)", a == b),
                             BRACON_FORM("(A != B)", a != b),
                             BRACON_FORM("(A and B)", a != 0 && b != 0),
                             BRACON_FORM("(A or B)", a != 0 || b != 0),
                             BRACON_FORM("(not A)", a == 0),
                             BRACON_FORM("ifelse(A, B, C)", a != 0 ? b : c)};

#undef BRACON_FORM

inline Estimate estimate_of(const Form& form, const std::vector<Estimate>& in) {
  const long double value = form.plain(in[0].value, in[1].value, in[2].value);
  const bool in_range = value == 0 || (fabsl(value) > 1e-100 && fabsl(value) < 1e6);
  if (!in_range) return {value, HUGE_VALL};
  const bool whole = value == floorl(value) && in[0].error + in[1].error + in[2].error == 0;
  long double error = whole ? 0 : 1e-15 * fabsl(value);
  for (std::size_t k = 0; k < 3; ++k) {
    for (const int sign : {-1, 1}) {
      long double moved[] = {in[0].value, in[1].value, in[2].value};
      moved[k] += sign * in[k].error;
      error += fabsl(form.plain(moved[0], moved[1], moved[2]) - value);
    }
    if (!std::isfinite(in[k].error)) error = HUGE_VALL;
  }
  return {value, error < 1e-3 ? error : HUGE_VALL};
}

inline RandomExpression random_expression(Engine& random, int depth) {
  using Point = RandomExpression::Point;
  if (depth == 0 || random.below(6) == 0) {
    const std::size_t pick = random.below(14);
    if (pick < 7) {
      return {{"xyz"[pick % 3]}, [=](const Point& at) { return Estimate{at[pick % 3]}; }};
    }
    const double number = std::vector{0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 1.75}[pick - 7];
    return {std::to_string(number), [=](const Point&) { return Estimate{number}; }};
  }
  const Form& form = forms[random.below(random.below(2) == 0 ? 9 : std::size(forms))];
  std::string text;
  std::vector<RandomExpression> parts;
  for (const char* c = form.text; *c != '\0'; ++c) {
    const bool argument = *c >= 'A' && *c <= 'C';
    if (argument) parts.push_back(random_expression(random, depth - 1));
    text += argument ? parts.back().text : std::string(1, *c);
  }
  return {text, [&form, parts](const Point& at) {
            std::vector<Estimate> in(3, {0});
            for (std::size_t k = 0; k < parts.size(); ++k) in[k] = parts[k].plain(at);
            return estimate_of(form, in);
          }};
}

}  // namespace bracon::expression
