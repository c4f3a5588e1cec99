#pragma once

#include <algorithm>
#include <vector>

#include "bracon/space/population.hpp"

namespace bracon::support {

using Places = std::vector<Point>;

inline Places places(const Population& population) {
  Places all;
  for (std::size_t i = 0; i < population.size(); ++i) all.push_back(population[i]);
  return all;
}

/// Whether two populations stand in the same places, in any order.
inline bool same_places(const Population& these, const Population& those) {
  const auto sorted = [](Places all) {
    std::sort(all.begin(), all.end(),
              [](Point a, Point b) { return a.x != b.x ? a.x < b.x : a.y < b.y; });
    return all;
  };
  return sorted(places(these)) == sorted(places(those));
}

}  // namespace bracon::support
