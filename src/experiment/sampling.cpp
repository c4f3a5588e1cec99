#include "experiment/sampling.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <utility>

namespace bracon::planning {
namespace {

// The finaliser of SplitMix64 (Steele, Lea and Flood 2014).
std::uint64_t mixed(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

}  // namespace

// Halves of fewer than four bits would leave the network too few permutations to choose from.
LatinColumn::LatinColumn(std::uint64_t count, const Stream& random)
    : count_(count),
      half_bits_(std::max(4U, (static_cast<unsigned>(std::bit_width(count - 1)) + 1) / 2)),
      jitter_(random("jitter")) {
  for (std::size_t i = 0; i < round_keys_.size(); ++i) {
    const Stream::Words words = random("order").block(i);
    round_keys_[i] = std::uint64_t{words[0]} << 32 | words[1];
  }
}

// A Feistel network permutes the numbers below a power of four. Applying it until the result is
// below the count permutes those (cycle walking; Black and Rogaway 2002).
std::uint64_t LatinColumn::stratum(std::uint64_t point) const {
  const std::uint64_t mask = (std::uint64_t{1} << half_bits_) - 1;
  do {
    std::uint64_t left = point >> half_bits_;
    std::uint64_t right = point & mask;
    for (const std::uint64_t key : round_keys_) {
      left = std::exchange(right, left ^ (mixed(right + key) & mask));
    }
    point = left << half_bits_ | right;
  } while (point >= count_);
  return point;
}

double LatinColumn::operator()(std::uint64_t point) const {
  const double place = static_cast<double>(stratum(point)) + jitter_.uniform(point);
  return std::min(place / static_cast<double>(count_), 1 - 0x1p-53);
}

// Point 2^(k+1) - 1 has the Gray code 2^k, and so is the k-th direction number. Boost leaves out
// point 0, so it counts one less.
SobolColumn::SobolColumn(std::size_t dimension, std::uint32_t shift) : shift_(shift) {
  boost::random::sobol_engine<std::uint32_t, 32> engine(dimension + 1);
  for (std::size_t k = 0; k < directions_.size(); ++k) {
    engine.seed((std::uint32_t{2} << k) - 2);
    for (std::size_t skipped = 0; skipped < dimension; ++skipped) engine();
    directions_[k] = engine();
  }
}

double SobolColumn::operator()(std::uint64_t point) const {
  std::uint32_t bits = shift_;
  for (std::uint64_t gray = point ^ point >> 1; gray != 0; gray &= gray - 1) {
    bits ^= directions_[std::countr_zero(gray)];
  }
  return bits * 0x1p-32;
}

}  // namespace bracon::planning
