#include "stats/modes.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

namespace bracon {
namespace {

/// A value at which a range may begin or end.
struct RangeEnd {
  double value;
  double below;    ///< observations that are less
  double through;  ///< that are no greater
};

/// Every value of a small sample. Of a large one, the values on both sides of even steps in size,
/// which keeps the edges of any wide gap, and those at even steps in rank.
std::vector<RangeEnd> range_ends(const ValueCounts& sample, double observations) {
  constexpr double steps = 16;
  const double first = sample.begin()->first;
  const double span = sample.rbegin()->first - first;
  const auto size_step = [&](auto at) { return std::floor(steps * (at->first - first) / span); };
  const auto rank_step = [&](double rank) { return std::floor(steps * rank / observations); };
  std::vector<RangeEnd> ends;
  double below = 0;
  for (auto at = sample.begin(); at != sample.end(); ++at) {
    const double through = below + static_cast<double>(at->second);
    if (static_cast<double>(sample.size()) <= 2 * steps || at == sample.begin() ||
        rank_step(below) != rank_step(through) || size_step(std::prev(at)) != size_step(at) ||
        size_step(at) != size_step(std::next(at))) {
      ends.push_back({at->first, below, through});
    }
    below = through;
  }
  return ends;
}

struct ValueRange {
  double count;
  double width;
};

/// The log likelihood ratio against equal densities; 0 unless `side` is the denser.
double evidence_denser(ValueRange side, ValueRange valley) {
  if (side.count * valley.width <= valley.count * side.width) return 0;
  const double pooled = (side.count + valley.count) / (side.width + valley.width);
  const auto term = [&](ValueRange range) {
    return range.count > 0 ? range.count * std::log(range.count / (range.width * pooled)) : 0;
  };
  return term(side) + term(valley);
}

}  // namespace

std::optional<Valley> find_valley(const ValueCounts& sample, double least) {
  if (sample.size() < 2) return std::nullopt;
  least = std::min(least, sample.begin()->first);
  double observations = 0;
  for (const auto& entry : sample) observations += static_cast<double>(entry.second);
  const std::vector<RangeEnd> ends = range_ends(sample, observations);

  // Set by simulation; tests/validation/summary/modes_test.cpp holds them to their level.
  const double rise_limit = 10.2 - 12 / std::sqrt(std::max(observations, 4.0));
  const double fall_limit = rise_limit - 1;

  std::optional<Valley> clearest;
  double greatest = 0;
  for (auto low = ends.begin(); low != ends.end(); ++low) {
    for (auto high = low + 1; high != ends.end(); ++high) {
      const ValueRange valley{high->below - low->through, high->value - low->value - 1};
      const double fall =
          evidence_denser({low->through, low->value - least + 1}, valley) - fall_limit;
      for (auto top = high; top != ends.end() && fall > greatest; ++top) {
        // The observation that sets the range's far end is no evidence of its density.
        const ValueRange above{top->through - high->below - 1, top->value - high->value + 1};
        const double margin = std::min(fall, evidence_denser(above, valley) - rise_limit);
        if (margin <= greatest) continue;
        greatest = margin;
        clearest = Valley{low->value, high->value};
      }
    }
  }
  return clearest;
}

}  // namespace bracon
