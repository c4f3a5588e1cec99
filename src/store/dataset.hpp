#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "store/hdf5.hpp"

namespace bracon::store {

/// In memory every recorded number is a double, and this stands for a missing one.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// The bits that store a recorded number. A missing integer is -1.
inline std::uint64_t word_of(double value, Type type) {
  if (type == Type::real) return std::bit_cast<std::uint64_t>(value);
  return static_cast<std::uint64_t>(std::isnan(value) ? -1 : static_cast<std::int64_t>(value));
}

/// A chunked dataset. Numbers are compressed, which also gives each chunk a checksum.
class Dataset {
 public:
  struct Plan {
    std::string name;
    Type type = Type::real;
    Shape shape;
    Shape chunk;
    double unwritten = 0;  ///< what a chunk that is never written reads as
    bool grows = false;
  };

  Dataset() = default;
  Dataset(hid_t parent, const Plan& plan);
  /// Opens one, which must have that type and that many axes.
  Dataset(hid_t parent, const std::string& name, Type type, std::size_t rank);

  hid_t id() const { return id_; }
  Type type() const { return type_; }
  const Shape& shape() const { return shape_; }
  /// Throws FileError unless its shape starts with `leading`.
  void expect_shape(const Shape& leading) const;
  void resize(const Shape& shape);

  /// Stores a chunk as Compressor made it.
  void write_chunk(const Shape& start, std::span<const unsigned char> compressed);
  /// Call it between writing chunks and reading: HDF5 1.10 remembers the last chunk written as it
  /// was before the write, until the dataset is closed.
  void reopen();
  void write_texts(hsize_t start, const std::vector<std::string>& texts);

  /// A box of numbers in row-major order, with `missing` for negative integers.
  void read(const Shape& start, const Shape& count, std::vector<double>& values) const;
  std::string read_text(hsize_t index) const;

 private:
  Id select(const Shape& start, const Shape& count) const;

  Id id_;
  std::string name_;
  Type type_ = Type::real;
  Shape shape_;
};

}  // namespace bracon::store
