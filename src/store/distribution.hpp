// Distributions: ragged rows in a dense dataset, of which only chunks that hold something are
// stored.
#pragma once

#include <cstdint>
#include <vector>

#include "bracon/model/description.hpp"
#include "bracon/model/record.hpp"
#include "store/numbers.hpp"

namespace bracon::store {

/// Classes to a chunk.
inline constexpr hsize_t chunk_classes = 16;
/// A missing row is marked this far. Marks take space, where zeros take none.
inline constexpr hsize_t marked_classes = 1024;

class DistributionWriter {
 public:
  DistributionWriter(Output& output, hid_t index_group, const Distribution& declared,
                     const Extent& extent);

  void add(hsize_t scenario, hsize_t replicate, const Rows& rows);
  /// The length of the longest row so far.
  hsize_t classes() const { return classes_; }
  /// Sets the length of the class axis. `recorded_times` tells which rows are missing.
  void finish(hsize_t classes, NumbersReader& recorded_times);

  const Dataset& dataset() const { return dataset_; }

 private:
  void flush();
  bool fill_chunk(hsize_t first_time, hsize_t first_class);
  void mark_missing_rows(const Block& block, NumbersReader& lengths, NumbersReader& recorded_times);
  void widen(hsize_t classes);

  Output& output_;
  Tiling tiling_;
  Dataset dataset_;
  NumbersWriter lengths_;
  hsize_t classes_ = 0;
  hsize_t rows_added_ = 0;
  Block block_ = no_block;
  hsize_t block_classes_ = 0;
  std::vector<Rows> cells_;
  std::vector<std::uint64_t> words_;
};

class DistributionReader {
 public:
  DistributionReader(hid_t file, const Distribution& declared, const Extent& extent);
  DistributionReader(const DistributionReader&) = delete;
  DistributionReader& operator=(const DistributionReader&) = delete;

  /// The rows of a replicate that recorded `times` times.
  void read(hsize_t scenario, hsize_t replicate, hsize_t times, Rows& rows);

 private:
  void load(const Block& block);
  void load_box(const Block& block, hsize_t first_time, hsize_t first_class, hsize_t classes);

  Tiling tiling_;
  Dataset dataset_;
  Dataset lengths_dataset_;
  NumbersReader lengths_;
  Block block_ = no_block;
  std::vector<std::vector<double>> rows_;  ///< of the block, by cell and time
  std::vector<double> box_;
};

}  // namespace bracon::store
