// Whether whole numbers, such as the final sizes of outbreaks, have a second mode.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

namespace bracon {

/// How often each whole value was seen.
using ValueCounts = std::map<double, std::uint64_t>;

/// The values strictly between these two, both of which were seen, are rarer than on either side.
struct Valley {
  double low = 0;
  double high = 0;
};

/// The clearest valley, if the sample rejects a single mode at the 5% level. No value can be less
/// than `least`.
///
/// Under one mode, no range of values is less dense than both its neighbours. Each range is held
/// against all that lies below it and against each range just above it, by the binomial likelihood
/// ratio. The limits allow for that search where it misleads most: on a flat shoulder beside a
/// peak, as the final sizes have at an epidemic's threshold.
std::optional<Valley> find_valley(const ValueCounts& sample, double least);

}  // namespace bracon
