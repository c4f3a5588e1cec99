#include "stats/adequacy.hpp"

#include <algorithm>
#include <numeric>

namespace bracon {
namespace {

double sum_through(std::span<const double> frequencies, std::size_t last) {
  const auto head = frequencies.first(std::min(frequencies.size(), last + 1));
  return std::accumulate(head.begin(), head.end(), 0.0);
}

// The zero class, and those in which the observed counts pass these quantiles.
std::vector<std::size_t> checked_classes(std::span<const double> observed, double total) {
  std::vector<std::size_t> classes{0};
  std::size_t x = 0;
  double through = observed[0];
  for (const double share : {0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98}) {
    while (through < share * total && x + 1 < observed.size()) through += observed[++x];
    if (x != classes.back()) classes.push_back(x);
  }
  return classes;
}

}  // namespace

Adequacy judge_adequacy(const std::vector<FrequencyPair>& units, std::span<const double> observed) {
  Adequacy result;
  result.expected.resize(observed.size());
  std::vector<double> sizes;
  sizes.reserve(units.size());
  for (const FrequencyPair& unit : units) {
    sizes.push_back(sum_through(unit.observed, observed.size()));
    for (std::size_t x = 0; x < std::min(observed.size(), unit.expected.size()); ++x) {
      result.expected[x] += unit.expected[x];
    }
  }
  const double total = sum_through(observed, observed.size());
  result.zero_share = result.expected[0] / total;

  const std::vector<std::size_t> classes = checked_classes(observed, total);
  const double bonferroni = 1 - (1 - default_confidence) / static_cast<double>(classes.size());
  bool all_within = true;
  bool any_beyond = false;
  for (const std::size_t x : classes) {
    RunningRatio errors;
    for (std::size_t i = 0; i < units.size(); ++i) {
      errors.add(sum_through(units[i].observed, x) - sum_through(units[i].expected, x), sizes[i]);
    }
    const Estimate error = errors.estimate(bonferroni);
    const Estimate alone = errors.estimate();
    if (x == 0) result.zero_error = alone;
    if (x == 0 || std::abs(error.value) > std::abs(result.largest_error.value)) {
      result.largest_error = error;
      result.largest_error_at = x;
    }
    // A claim about every class needs no allowance for their number; one about some class does.
    all_within &= alone.low >= -Adequacy::tolerance && alone.high <= Adequacy::tolerance;
    any_beyond |= error.low > Adequacy::tolerance || error.high < -Adequacy::tolerance;
  }
  if (all_within) result.verdict = Adequacy::Verdict::fits;
  if (any_beyond) result.verdict = Adequacy::Verdict::does_not_fit;
  return result;
}

}  // namespace bracon
