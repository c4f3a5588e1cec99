#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/output.hpp"

namespace bracon::store {

/// Appends to a dataset with one axis, a chunk at a time.
class ColumnWriter {
 public:
  /// Give `length` if it is known: netCDF shows an axis that had to grow as unlimited.
  ColumnWriter(Output& output, hid_t group, std::string name, Type type, hsize_t length = 0)
      : output_(output), group_(group), name_(std::move(name)), type_(type), length_(length) {}

  void add_integer(std::int64_t value) { add_word(static_cast<std::uint64_t>(value)); }
  void add_real(double value) { add_word(word_of(value, Type::real)); }
  void add_text(std::string_view text);
  hsize_t size() const { return written_ + words_.size() + texts_.size(); }

  /// Writes the rest, and gives the dataset for its attributes.
  hid_t finish();

 private:
  static constexpr hsize_t chunk_length = 4096;

  void add_word(std::uint64_t word) {
    if (words_.size() == chunk_length) flush();
    words_.push_back(word);
  }
  void flush();

  Output& output_;
  hid_t group_;
  std::string name_;
  Type type_;
  hsize_t length_;
  Dataset dataset_;
  hsize_t written_ = 0;
  std::vector<std::uint64_t> words_;
  std::vector<std::string> texts_;
};

/// Adds an axis of the root whose coordinate is 0, 1, 2 ...
void write_counting_axis(Output& output, const std::string& name, hsize_t length,
                         std::string_view meaning);

}  // namespace bracon::store
