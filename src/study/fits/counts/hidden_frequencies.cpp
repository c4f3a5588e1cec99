#include "study/fits/counts/hidden_frequencies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace bracon::study {
namespace {

double total_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Von Neumann's ratio of the ranks, which one large value cannot sway. In random order it is 2,
/// with a variance of about 4/n.
double rank_step_ratio(std::span<const double> values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::sort(sorted.begin(), sorted.end());
  double steps = 0;
  double deviations = 0;
  double before = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto ties = std::equal_range(sorted.begin(), sorted.end(), values[i]);
    const auto rank =
        static_cast<double>((ties.first - sorted.begin()) - (sorted.end() - ties.second));
    if (i > 0) steps += std::pow(rank - before, 2);
    deviations += rank * rank;
    before = rank;
  }
  return deviations > 0 ? steps / deviations : 2;
}

}  // namespace

bool are_shares_of_hosts(std::span<const double> shares, std::span<const double> counts) {
  const double whole = total_of(shares);
  const auto near = [&](double unit) { return std::abs(whole / unit - 1) <= 0.03; };
  if (shares.size() != counts.size() || !(near(1) || near(100) || near(1000))) return false;
  const double sum = total_of(counts);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    if (std::abs(shares[i] / whole - counts[i] / sum) > 0.02) return true;
  }
  return false;
}

bool look_cumulative(std::span<const double> values) {
  const std::size_t size = values.size();
  if (size < 5 || !std::is_sorted(values.begin(), values.end())) return false;
  const double middle = (values[(size - 1) / 2] + values[size / 2]) / 2;
  return values.back() - values.front() > 2 * static_cast<double>(size) &&
         middle - values.front() > 2 * (values.back() - middle);
}

bool look_like_frequencies(std::span<const double> values) {
  // The last class is that of the largest count, and so has a host, but seldom many.
  if (values.size() < 6 || values.back() == 0 || values.back() > 5) return false;
  // Many frequencies do not fall without a break, but sorted counts do.
  if (values.size() > 10 && std::is_sorted(values.rbegin(), values.rend())) return false;
  const auto size = static_cast<double>(values.size());
  const double peak = *std::max_element(values.begin(), values.end());
  return peak > 4 && 4 * values.back() <= peak &&
         5 * total_of(values.last(values.size() / 3)) <= total_of(values) &&
         rank_step_ratio(values) < std::max(0.35, 2 - 4.5 / std::sqrt(size));
}

}  // namespace bracon::study
