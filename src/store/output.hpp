#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "store/compressor.hpp"
#include "store/dataset.hpp"

namespace bracon::store {

/// A file being written, with the axes that make it netCDF-4. Unless closed, it is removed.
class Output {
 public:
  using Axes = std::vector<std::string>;

  explicit Output(std::filesystem::path path);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  hid_t root() const { return file_; }

  std::span<const unsigned char> compress(std::span<const std::uint64_t> words, Type type) {
    return compressor_(words, type == Type::int8 ? 1 : 8);
  }

  /// Makes a dataset the coordinate of the axis `name`.
  void add_axis(const std::string& name, hid_t dataset, std::string_view meaning);
  /// An axis that has only a length. It goes by "/NAME", so as not to clash with a model's axes.
  void add_bare_axis(hid_t group, const std::string& name, hsize_t length);
  /// Says what a dataset means. Its axes may be added later.
  void describe(hid_t dataset, const Axes& axes, std::string_view meaning);

  void close();
  /// Gives the file up after an error, when HDF5 cannot be trusted to close it.
  void abandon() { file_.release(); }

 private:
  struct Variable {
    hobj_ref_t reference = 0;
    Axes axes;
  };

  void link_axes();
  void remove_file() const;

  std::filesystem::path path_;
  Id file_;
  bool closed_ = false;
  Compressor compressor_;
  std::map<std::string, hobj_ref_t> axes_;
  std::vector<Variable> variables_;
};

}  // namespace bracon::store
