// Datasets with a fixed count of numbers for each replicate: series, totals and outcomes.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "store/output.hpp"
#include "store/tiling.hpp"

namespace bracon::store {

class NumbersWriter {
 public:
  /// Whatever is not added reads as `absent`.
  NumbersWriter(Output& output, hid_t group, const std::string& name, Type type,
                const Tiling& tiling, double absent = missing);

  /// Cells come in order.
  void add(hsize_t scenario, hsize_t replicate, std::span<const double> values);
  void add(hsize_t scenario, hsize_t replicate, double value) {
    add(scenario, replicate, {&value, 1});
  }
  /// After this the dataset can be read.
  void finish();

  const Dataset& dataset() const { return dataset_; }
  const Tiling& tiling() const { return tiling_; }

 private:
  void flush();

  Output& output_;
  Tiling tiling_;
  std::uint64_t absent_;
  Dataset dataset_;
  Block block_ = no_block;
  std::vector<std::uint64_t> words_;  ///< the block's chunks, one after another
};

/// Keeps the block that it read last. The dataset must outlive it.
class NumbersReader {
 public:
  NumbersReader(const Dataset& dataset, const Tiling& tiling);

  /// A cell's numbers at all times, valid until the next call.
  std::span<const double> operator()(hsize_t scenario, hsize_t replicate);

 private:
  const Dataset& dataset_;
  Tiling tiling_;
  Block block_ = no_block;
  std::vector<double> values_;
};

}  // namespace bracon::store
