#pragma once

namespace bracon {

/// The decimal of up to 12 digits that rounding has just missed, or else `value` itself: a user
/// selects a time or a scenario by typing 0.3, not 0.30000000000000004. `magnitude` is that of the
/// numbers it was computed from, and `error` the share of it that rounding may have cost.
double short_decimal(double value, double magnitude, double error = 1e-14);

/// `count` times `unit`, as a user would type it.
double decimal_multiple(double count, double unit);

}  // namespace bracon
