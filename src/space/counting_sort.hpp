#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bracon/core/parallel.hpp"

namespace bracon {

/// A stable counting sort on the team's threads, whose result does not depend on their number.
/// Calls `move(from, to)` for each of `size` items, and returns where each bucket starts, and last
/// `size`. Both functions should capture by value, so that their pointers stay in registers.
template <class Bucket, class Move>
std::vector<std::uint32_t> counting_sort(std::size_t size, std::size_t buckets, Bucket bucket_of,
                                         Move move) {
  const std::size_t share = std::max(size / ThreadTeam::size() + 1, 4 * buckets + default_block);
  std::vector<std::vector<std::uint32_t>> places((size + share - 1) / share);
  for_each_block(size, share, [&](std::size_t begin, std::size_t end) {
    const Bucket bucket = bucket_of;
    std::vector<std::uint32_t> counts(buckets);
    for (std::size_t i = begin; i < end; ++i) ++counts[bucket(i)];
    places[begin / share] = std::move(counts);
  });

  std::vector<std::uint32_t> starts(buckets + 1);
  std::uint32_t next = 0;
  for (std::size_t b = 0; b < buckets; ++b) {
    for (std::vector<std::uint32_t>& place : places) {
      const std::uint32_t count = place[b];
      place[b] = next;
      next += count;
    }
    starts[b + 1] = next;
  }

  for_each_block(size, share, [&](std::size_t begin, std::size_t end) {
    const Bucket bucket = bucket_of;
    const Move place = move;
    std::uint32_t* cursors = places[begin / share].data();
    for (std::size_t i = begin; i < end; ++i) place(i, cursors[bucket(i)]++);
  });
  return starts;
}

}  // namespace bracon
