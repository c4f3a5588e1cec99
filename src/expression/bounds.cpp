// Interval arithmetic. It bounds what `compute` gives, not the exact real number, so operations
// that are correctly rounded need no margin.
#include <algorithm>
#include <initializer_list>
#include <numbers>

#include "bracon/expression/program.hpp"
#include "expression/arithmetic.hpp"

namespace bracon::expression {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr Bounds any_number(-unbounded, unbounded);

bool holds_zero(Bounds x) { return x.low <= 0 && x.high >= 0; }
bool is_point(Bounds x) { return x.low == x.high; }
bool is_zero(Bounds x) { return x.low == 0 && x.high == 0; }
Bounds truth(bool surely, bool possibly) { return {surely ? 1.0 : 0.0, possibly ? 1.0 : 0.0}; }
Bounds hull(Bounds a, Bounds b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

Bounds spanning(std::initializer_list<double> values) {
  const auto undefined = [](double value) { return std::isnan(value); };
  if (std::any_of(values.begin(), values.end(), undefined)) return any_number;
  return {std::min(values), std::max(values)};
}

// The elementary functions are monotonic only to within their rounding errors.
Bounds with_margin(Bounds x, double margin = 1e-15) {
  return {x.low * (x.low > 0 ? 1 - margin : 1 + margin),
          x.high * (x.high > 0 ? 1 + margin : 1 - margin)};
}

Bounds rising(Operation operation, Bounds x, double least_argument = -unbounded) {
  return spanning(
      {compute(operation, std::max(x.low, least_argument)), compute(operation, x.high)});
}

Bounds magnitude(Bounds x) {
  const Bounds ends = spanning({std::abs(x.low), std::abs(x.high)});
  return {holds_zero(x) ? 0 : ends.low, ends.high};
}

Bounds product_bounds(Bounds a, Bounds b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const double p = times(a.low, b.low);
  const double q = times(a.low, b.high);
  const double r = times(a.high, b.low);
  const double s = times(a.high, b.high);
  return {std::min(std::min(p, q), std::min(r, s)), std::max(std::max(p, q), std::max(r, s))};
}

Bounds quotient_bounds(Bounds a, Bounds b) {
  if (is_zero(a)) return 0.0;
  if (holds_zero(b)) return any_number;  // a zero may have either sign
  return spanning({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
}

// Of sin or cos, which has a crest at `crest`.
Bounds wave_bounds(Operation operation, Bounds x, double crest) {
  constexpr double turn = 2 * std::numbers::pi;
  if (!(x.high - x.low < turn)) return {-1, 1};
  const double slack = 1e-15 * (1 + std::abs(x.low));
  const auto passes = [&](double phase) {
    return std::floor((x.high - phase) / turn + slack) >= (x.low - phase) / turn - slack;
  };
  const Bounds ends = with_margin(rising(operation, x));
  return {passes(crest + turn / 2) ? -1 : std::max(ends.low, -1.0),
          passes(crest) ? 1 : std::min(ends.high, 1.0)};
}

Bounds power_bounds(Bounds base, Bounds exponent) {
  const auto of_positive = [&](Bounds x) {
    const auto at = [](double a, double b) { return compute(Operation::power, std::abs(a), b); };
    return with_margin(spanning({at(x.low, exponent.low), at(x.low, exponent.high),
                                 at(x.high, exponent.low), at(x.high, exponent.high)}),
                       1e-13);
  };
  if (holds_zero(base) && exponent.low < 0) return any_number;
  if (base.low >= 0) return of_positive(base);
  // A negative base needs a whole exponent.
  if (std::floor(exponent.high) < exponent.low) {
    return base.high < 0 ? any_number : of_positive({0, base.high});
  }
  const Bounds size = of_positive(magnitude(base));
  if (!is_point(exponent)) return {-size.high, size.high};
  if (std::abs(std::fmod(exponent.low, 2)) != 1) return size;
  if (base.high < 0) return {-size.high, -size.low};
  return {-of_positive(-base.low).high, of_positive(base.high).high};
}

Bounds bounds_of(Operation operation, Bounds a, Bounds b, Bounds c) {
  switch (operation) {
    case Operation::negate: return {-a.high, -a.low};
    case Operation::logical_not: return truth(is_zero(a), holds_zero(a));
    case Operation::exp:
    case Operation::expm1: return with_margin(rising(operation, a));
    case Operation::log: return with_margin(rising(operation, a, 0));
    case Operation::log1p: return with_margin(rising(operation, a, -1));
    case Operation::sqrt: return rising(operation, a, 0);
    case Operation::floor: return rising(operation, a);
    case Operation::abs: return magnitude(a);
    case Operation::sin: return wave_bounds(operation, a, std::numbers::pi / 2);
    case Operation::cos: return wave_bounds(operation, a, 0);
    case Operation::add: return {a.low + b.low, a.high + b.high};
    case Operation::subtract: return {a.low - b.high, a.high - b.low};
    case Operation::multiply: return product_bounds(a, b);
    case Operation::divide: return quotient_bounds(a, b);
    case Operation::power: return power_bounds(a, b);
    case Operation::min: return {std::min(a.low, b.low), std::min(a.high, b.high)};
    case Operation::max: return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case Operation::less: return truth(a.high < b.low, a.low < b.high);
    case Operation::less_equal: return truth(a.high <= b.low, a.low <= b.high);
    case Operation::greater: return truth(a.low > b.high, a.high > b.low);
    case Operation::greater_equal: return truth(a.low >= b.high, a.high >= b.low);
    case Operation::equal: return truth(false, a.low <= b.high && b.low <= a.high);
    case Operation::not_equal: return truth(a.high < b.low || b.high < a.low, true);
    case Operation::logical_and:
      return truth(!holds_zero(a) && !holds_zero(b), !is_zero(a) && !is_zero(b));
    case Operation::logical_or:
      return truth(!holds_zero(a) || !holds_zero(b), !is_zero(a) || !is_zero(b));
    default: return is_zero(a) ? c : holds_zero(a) ? hull(b, c) : b;
  }
}

}  // namespace

void run(std::span<const Instruction> instructions, Bounds* cells) {
  for (const Instruction& step : instructions) {
    const Bounds a = cells[step.arguments[0]];
    const Bounds b = cells[step.arguments[1]];
    const Bounds c = cells[step.arguments[2]];
    Bounds result;
    if (is_point(a) && is_point(b) && is_point(c) && step.operation != Operation::divide &&
        step.operation != Operation::power) {
      result = compute(step.operation, a.low, b.low, c.low);
    } else if (step.operation == Operation::multiply && step.arguments[0] == step.arguments[1]) {
      result = product_bounds(magnitude(a), magnitude(a));
    } else {
      result = bounds_of(step.operation, a, b, c);
    }
    cells[step.result] = result.low <= result.high ? result : any_number;
  }
}

}  // namespace bracon::expression
