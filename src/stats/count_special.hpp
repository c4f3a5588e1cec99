// What the count statistics take from Boost.Math, which is slow to compile.
#pragma once

#include <functional>

#include "bracon/stats/count_distribution.hpp"

namespace bracon {

enum class CountSide { below, from };

/// The chance of a count below `count`, or of one from `count` on. The mean must be positive.
double count_tail(const CountDistribution& counts, double count, CountSide side);

/// A zero of `f` between two points at which it has the given values, of opposite signs.
double bracketed_zero(const std::function<double(double)>& f, double low, double high,
                      double at_low, double at_high);

}  // namespace bracon
