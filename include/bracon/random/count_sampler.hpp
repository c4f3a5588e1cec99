#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/core/buffer.hpp"
#include "bracon/random/stream.hpp"

namespace bracon {

/// Draws whole numbers, such as brood sizes, by comparing one random word with a table of the
/// distribution. Every probability is right to within 2^-32.
class CountSampler {
 public:
  static constexpr double max_mean = 2e9;

  /// Both throw std::domain_error unless 0 <= mean <= max_mean.
  static CountSampler poisson(double mean);
  /// The mean, rounded up or down at random so that it stays the mean.
  static CountSampler rounded(double mean);

  /// The number that a random word stands for.
  std::uint32_t operator()(std::uint32_t word) const;
  /// Makes `counts` the numbers for the first `size` words of the stream, in vectors and threads.
  void draw(std::size_t size, const Stream& random, Buffer<std::uint32_t>& counts) const;

 private:
  /// From weights for least, least + 1, ...
  CountSampler(std::uint32_t least, const std::vector<double>& weights);

  std::uint32_t least_;
  std::vector<std::uint32_t> thresholds_;  ///< a word above the k-th gives more than least_ + k
};

}  // namespace bracon
