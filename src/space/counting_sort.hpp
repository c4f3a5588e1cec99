// Stable counting sorts on the team's threads, whose results do not depend on their number. Both
// return where each bucket starts, and last the number of items.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "bracon/core/parallel.hpp"

namespace bracon {

/// Sorts the items of `parts` parts, about `size` in all. For a range of parts, `count(begin, end,
/// counts)` adds each item to its bucket, and `place(begin, end, cursors)` moves each to its
/// bucket's cursor and advances that.
template <class Count, class Place>
std::vector<std::uint32_t> counting_sort_parts(std::size_t parts, std::size_t size,
                                               std::size_t buckets, const Count& count,
                                               const Place& place) {
  const std::size_t threads =
      std::min<std::size_t>(ThreadTeam::size(), size / (4 * buckets + default_block) + 1);
  const std::size_t share = parts / threads + 1;
  std::vector<std::vector<std::uint32_t>> places((parts + share - 1) / share);
  for_each_block(parts, share, [&](std::size_t begin, std::size_t end) {
    std::vector<std::uint32_t> counts(buckets);
    count(begin, end, counts.data());
    places[begin / share] = std::move(counts);
  });

  std::vector<std::uint32_t> starts(buckets + 1);
  std::uint32_t next = 0;
  for (std::size_t b = 0; b < buckets; ++b) {
    for (std::vector<std::uint32_t>& cursors : places) {
      const std::uint32_t counted = std::exchange(cursors[b], next);
      next += counted;
    }
    starts[b + 1] = next;
  }

  for_each_block(parts, share, [&](std::size_t begin, std::size_t end) {
    place(begin, end, places[begin / share].data());
  });
  return starts;
}

/// Calls `move(from, to)` for each of `size` items. Both functions should capture by value, so that
/// their pointers stay in registers.
template <class Bucket, class Move>
std::vector<std::uint32_t> counting_sort(std::size_t size, std::size_t buckets, Bucket bucket_of,
                                         Move move) {
  return counting_sort_parts(
      size, size, buckets,
      [&](std::size_t begin, std::size_t end, std::uint32_t* counts) {
        const Bucket bucket = bucket_of;
        for (std::size_t i = begin; i < end; ++i) ++counts[bucket(i)];
      },
      [&](std::size_t begin, std::size_t end, std::uint32_t* cursors) {
        const Bucket bucket = bucket_of;
        const Move place = move;
        for (std::size_t i = begin; i < end; ++i) place(i, cursors[bucket(i)]++);
      });
}

}  // namespace bracon
