#include "store/statistics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <vector>

namespace bracon::store {
namespace {

/// Sums about the first value, which makes a constant sample exact. The wide type keeps squares of
/// the largest doubles finite.
class Moments {
 public:
  void add(std::span<const double> values) {
    if (n_ == 0 && !values.empty()) origin_ = values[0];
    n_ += values.size();
    for (const double value : values) {
      const long double difference = value - origin_;
      sum_ += difference;
      squares_ += difference * difference;
    }
  }

  /// All but the quantiles.
  Statistics statistics() const {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    Statistics result{n_, none, none};
    result.quantiles.fill(none);
    const auto n = static_cast<long double>(n_);
    if (n_ > 0) result.mean = static_cast<double>(origin_ + sum_ / n);
    if (n_ > 1) {
      const long double variance = (squares_ - sum_ * sum_ / n) / (n - 1);
      result.sd = static_cast<double>(std::sqrt(std::max(variance, 0.0L)));
    }
    return result;
  }

 private:
  std::uint64_t n_ = 0;
  long double origin_ = 0;
  long double sum_ = 0;
  long double squares_ = 0;
};

/// A quantile lies between the values of two ranks (type 7 of Hyndman and Fan, 1996).
struct Ranks {
  Ranks(std::uint64_t n, double level) {
    const double position = static_cast<double>(n - 1) * level;
    low = static_cast<std::uint64_t>(position);
    high = std::min(low + 1, n - 1);
    fraction = position - static_cast<double>(low);
  }
  std::uint64_t low;
  std::uint64_t high;
  double fraction;
};

constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63;

/// An integer that sorts as the double does.
std::uint64_t sort_key(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  return (bits & sign_bit) != 0 ? ~bits : bits | sign_bit;
}

double value_of_key(std::uint64_t key) {
  return std::bit_cast<double>((key & sign_bit) != 0 ? key & ~sign_bit : ~key);
}

/// The values of these ranks. Each pass finds 16 more bits of each, by counting.
std::vector<double> select_ranks(const Pass& pass, std::vector<std::uint64_t> ranks) {
  std::vector<std::uint64_t> keys(ranks.size());
  for (int shift = 48; shift >= 0; shift -= 16) {
    const std::uint64_t known = shift == 48 ? 0 : ~std::uint64_t{0} << (shift + 16);
    std::vector<std::uint64_t> counts(ranks.size() << 16);
    pass([&](std::span<const double> values) {
      for (const double value : values) {
        const std::uint64_t key = sort_key(value);
        for (std::size_t i = 0; i < keys.size(); ++i) {
          if ((key & known) == keys[i]) ++counts[i << 16 | (key >> shift & 0xffff)];
        }
      }
    });
    for (std::size_t i = 0; i < keys.size(); ++i) {
      std::uint64_t digit = 0;
      while (ranks[i] >= counts[i << 16 | digit]) ranks[i] -= counts[i << 16 | digit++];
      keys[i] |= digit << shift;
    }
  }
  std::vector<double> values(keys.size());
  std::transform(keys.begin(), keys.end(), values.begin(), value_of_key);
  return values;
}

}  // namespace

Statistics statistics_of(std::span<double> sample) {
  if (sample.size() == 1) {  // as in each cell of a large sampled design
    Statistics single{1, sample[0], std::numeric_limits<double>::quiet_NaN()};
    single.quantiles.fill(sample[0]);
    return single;
  }
  Moments moments;
  moments.add(sample);
  Statistics result = moments.statistics();
  double* placed = sample.data();  // ranks are asked for in order; nothing before this moves again
  const auto value_of_rank = [&](std::uint64_t rank) {
    double* const wanted = sample.data() + rank;
    if (wanted == placed) {
      std::iter_swap(wanted, std::min_element(wanted, sample.data() + sample.size()));
    } else if (wanted > placed) {
      std::nth_element(placed, wanted, sample.data() + sample.size());
    }
    placed = std::max(placed, wanted + 1);
    return *wanted;
  };
  for (std::size_t i = 0; result.n > 0 && i < quantile_levels.size(); ++i) {
    const Ranks ranks(result.n, quantile_levels[i]);
    const double low = value_of_rank(ranks.low);
    result.quantiles[i] = std::lerp(low, value_of_rank(ranks.high), ranks.fraction);
  }
  return result;
}

Statistics statistics_in_passes(const Pass& pass) {
  Moments moments;
  pass([&](std::span<const double> values) { moments.add(values); });
  Statistics result = moments.statistics();
  if (result.n == 0) return result;
  std::vector<std::uint64_t> wanted;
  for (const double level : quantile_levels) {
    const Ranks ranks(result.n, level);
    wanted.insert(wanted.end(), {ranks.low, ranks.high});
  }
  const std::vector<double> values = select_ranks(pass, wanted);
  for (std::size_t i = 0; i < quantile_levels.size(); ++i) {
    result.quantiles[i] =
        std::lerp(values[2 * i], values[2 * i + 1], Ranks(result.n, quantile_levels[i]).fraction);
  }
  return result;
}

}  // namespace bracon::store
