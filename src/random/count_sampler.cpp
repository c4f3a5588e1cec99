#include "bracon/random/count_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

#include "bracon/core/parallel.hpp"
#include "random/kernels.hpp"

namespace bracon {
namespace {

void check_mean(double mean) {
  if (!(mean >= 0 && mean <= CountSampler::max_mean)) {
    throw std::domain_error("cannot draw counts with a mean of " + std::to_string(mean));
  }
}

}  // namespace

CountSampler::CountSampler(std::uint32_t least, const std::vector<double>& weights)
    : least_(least) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  thresholds_.reserve(weights.size());
  double so_far = 0;
  for (const double weight : weights) {
    so_far += weight;
    const double words = std::round(so_far / total * 0x1p32);  // that give this number or less
    if (words >= 0x1p32) break;
    if (words == 0) {
      ++least_;
    } else {
      thresholds_.push_back(static_cast<std::uint32_t>(words - 1));
    }
  }
}

CountSampler CountSampler::poisson(double mean) {
  check_mean(mean);
  // Outwards from the mode, where nothing underflows, to weights that no word could stand for.
  constexpr double negligible = 1e-17;
  const auto mode = static_cast<std::uint32_t>(mean);
  std::vector<double> weights;
  weights.reserve(32);
  weights.push_back(1);
  std::uint32_t least = mode;
  for (; least > 0 && weights.back() > negligible; --least) {
    weights.push_back(weights.back() * least / mean);
  }
  std::reverse(weights.begin(), weights.end());
  for (std::uint32_t k = mode + 1; weights.back() > negligible; ++k) {
    weights.push_back(weights.back() * mean / k);
  }
  return {least, weights};
}

CountSampler CountSampler::rounded(double mean) {
  check_mean(mean);
  const double fraction = mean - std::floor(mean);
  return {static_cast<std::uint32_t>(mean), {1 - fraction, fraction}};
}

std::uint32_t CountSampler::operator()(std::uint32_t word) const {
  const auto exceeded = std::lower_bound(thresholds_.begin(), thresholds_.end(), word);
  return least_ + static_cast<std::uint32_t>(exceeded - thresholds_.begin());
}

void CountSampler::draw(std::size_t size, const Stream& random,
                        Buffer<std::uint32_t>& counts) const {
  constexpr std::size_t longest_scanned_table = 128;
  constexpr std::uint32_t rarely_exceeded = UINT32_MAX - (UINT32_MAX >> 9);
  const std::size_t likely = (*this)(rarely_exceeded)-least_;
  counts.resize(size);
  for_each_block(size, default_block, [&](std::size_t begin, std::size_t end) {
    constexpr std::size_t group = kernels::words_per_group;
    const std::span words(&counts[begin], (end - begin + group - 1) / group * group);
    random.fill(words, begin);
    if (thresholds_.size() <= longest_scanned_table) {
      kernels::rank_words(words, thresholds_, likely, least_);
    } else {
      for (std::uint32_t& word : words) word = (*this)(word);
    }
  });
}

}  // namespace bracon
