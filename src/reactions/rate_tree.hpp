#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "bracon/core/archive.hpp"

namespace bracon::reactions {

/// Rates with their running sums, in blocks of 8 on each level of a tree, so that a change and a
/// choice each take logarithmic time. Sums are always made afresh, and gather no rounding errors.
class RateTree {
 public:
  explicit RateTree(std::size_t rates) {
    std::size_t start = 0;
    for (; rates > width; rates = (rates + width - 1) / width) {
      starts_.push_back(start);
      start += (rates + width - 1) / width * width;
    }
    starts_.push_back(start);
    top_size_ = std::max<std::size_t>(rates, 1);
    values_.resize(start + width);
    sums_.resize(start + width);
  }

  /// A block below the top, and the value above it that holds its sum.
  struct Block {
    std::uint32_t first;
    std::uint32_t parent;
  };
  /// Those that hold these rates, which are in rising order.
  std::vector<Block> blocks_of(std::vector<std::uint32_t> rates) const {
    std::vector<Block> blocks;
    for (std::size_t level = 0; level + 1 < starts_.size(); ++level) {
      for (std::uint32_t& index : rates) index /= width;
      rates.erase(std::unique(rates.begin(), rates.end()), rates.end());
      for (const std::uint32_t index : rates) {
        blocks.push_back({static_cast<std::uint32_t>(starts_[level] + index * width),
                          static_cast<std::uint32_t>(starts_[level + 1] + index)});
      }
    }
    return blocks;
  }

  double& operator[](std::size_t rate) { return values_[rate]; }

  /// After the rates in these blocks have changed.
  void add_up(std::span<const Block> blocks) {
    for (const Block block : blocks) values_[block.parent] = add_up(block.first, width);
    total_ = add_up(starts_.back(), top_size_);
  }
  double total() const { return total_; }

  struct Choice {
    std::size_t rate;
    double rest;  ///< uniform between 0 and that rate
  };
  /// The first rate whose running sum reaches this share of the total, which must not be 0.
  Choice choose(double share) const {
    double rest = std::max(share * total_, std::numeric_limits<double>::denorm_min());
    std::size_t index = search(&sums_[starts_.back()], top_size_, rest);
    for (std::size_t level = starts_.size() - 1; level-- > 0;) {
      rest = std::min(rest, values_[starts_[level + 1] + index]);
      index = index * width + search(&sums_[starts_[level] + index * width], width, rest);
    }
    return {index, rest};
  }

  void state(Archive& archive) { archive(values_, sums_, total_); }

 private:
  static constexpr std::size_t width = 8;

  double add_up(std::size_t first, std::size_t count) {
    const double* values = &values_[first];
    double* sums = &sums_[first];
    double sum = values[0];
    for (std::size_t i = 1; i < count; ++i) {
      sums[i] = sum;
      sum += values[i];
    }
    return sum;
  }

  // Counting has no branch to be foreseen wrongly.
  static std::size_t search(const double* sums, std::size_t count, double& rest) {
    std::size_t index = 0;
    for (std::size_t i = 1; i < count; ++i) index += sums[i] < rest ? 1 : 0;
    rest -= sums[index];
    return index;
  }

  std::vector<std::size_t> starts_;  ///< of each level, from the rates up
  std::size_t top_size_;
  std::vector<double> values_;
  std::vector<double> sums_;  ///< of the values before each one in its block
  double total_ = 0;
};

}  // namespace bracon::reactions
