// How the scenarios, replicates and times of a dataset are cut into chunks.
#pragma once

#include <algorithm>
#include <cstddef>

#include "store/hdf5.hpp"

namespace bracon::store {

/// The most values that the summary holds at once.
inline constexpr hsize_t summary_budget = hsize_t{1} << 22;

struct Extent {
  hsize_t scenarios = 1;
  hsize_t replicates = 1;
  hsize_t times = 1;  ///< 1 if there is no such axis
  bool has_time = true;

  Extent without_time() const { return {scenarios, replicates, 1, false}; }
  hsize_t cells() const { return scenarios * replicates; }
  Shape shape() const { return position(scenarios, replicates, times); }
  /// Coordinates on the axes that there are.
  Shape position(hsize_t scenario, hsize_t replicate, hsize_t time) const {
    return has_time ? Shape{scenario, replicate, time} : Shape{scenario, replicate};
  }
};

/// The first cell of a block. A cell is one replicate of one scenario.
struct Block {
  hsize_t scenario = 0;
  hsize_t replicate = 0;
  bool operator==(const Block&) const = default;
};

inline constexpr Block no_block{~hsize_t{0}, 0};

/// A block is the cells of one chunk at all times. Its cells follow each other in the order of
/// records: it spans several scenarios only if it spans all replicates.
struct Tiling {
  Extent whole;
  Extent chunk;

  /// For one of `datasets` series or totals, which share a budget of memory.
  static Tiling of_numbers(const Extent& extent, std::size_t datasets);
  /// For a distribution.
  static Tiling of_rows(const Extent& extent);

  Block block_of(hsize_t scenario, hsize_t replicate) const {
    return {scenario - scenario % chunk.scenarios, replicate - replicate % chunk.replicates};
  }
  bool holds(const Block& block, hsize_t scenario, hsize_t replicate) const {
    return scenario >= block.scenario && scenario - block.scenario < chunk.scenarios &&
           replicate - block.replicate < chunk.replicates;
  }
  std::size_t place(const Block& block, hsize_t scenario, hsize_t replicate) const {
    return (scenario - block.scenario) * chunk.replicates + (replicate - block.replicate);
  }
  /// The part of the chunk at `block` and `time` that lies inside the dataset.
  Extent inside(const Block& block, hsize_t time) const {
    return {std::min(chunk.scenarios, whole.scenarios - block.scenario),
            std::min(chunk.replicates, whole.replicates - block.replicate),
            std::min(chunk.times, whole.times - time), whole.has_time};
  }
};

}  // namespace bracon::store
