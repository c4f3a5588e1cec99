#pragma once

#include <numeric>

namespace bracon {

/// Where `holds`, true at `low` and false at `high`, turns false, to the last digit. It is not
/// asked about either end, where many formulas are 0/0.
template <class Predicate>
double bisect(double low, double high, const Predicate& holds) {
  double middle = std::midpoint(low, high);
  for (; low < middle && middle < high; middle = std::midpoint(low, high)) {
    (holds(middle) ? low : high) = middle;
  }
  return middle;
}

}  // namespace bracon
