// HDF5's files, groups and attributes, with ownership and exceptions.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bracon::store {

/// What is wrong with a file. The writer and the reader add its path and the cure.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Hold it around any use of HDF5: it silences the library and keeps other threads out.
std::unique_lock<std::recursive_mutex> use_hdf5();

[[noreturn]] void throw_hdf5_error();

/// Passes on the result of an HDF5 call, or throws FileError with the cause.
template <class Result>
Result checked(Result result) {
  if (result < 0) throw_hdf5_error();
  return result;
}

/// Owns an identifier of any kind.
class Id {
 public:
  Id() = default;
  explicit Id(hid_t id) : id_(checked(id)) {}
  Id(Id&& other) noexcept : id_(other.release()) {}
  Id& operator=(Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Id() {
    if (is_open()) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  bool is_open() const { return id_ >= 0; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_ = -1;
};

using Shape = std::vector<hsize_t>;

enum class Type { int8, int64, uint64, real, text };

/// As stored in a file.
Id file_type(Type type);
/// A scalar if `shape` is empty.
Id make_space(const Shape& shape);

Id create_file(const std::filesystem::path& path);
Id open_file(const std::filesystem::path& path);
Id create_group(hid_t parent, const char* name);
Id open_group(hid_t parent, const char* name);
bool has_member(hid_t parent, const std::string& name);
hobj_ref_t reference_to(hid_t object);
Id open_reference(hid_t file, hobj_ref_t reference);

/// With U+FFFD for each byte that is zero or no part of a UTF-8 character.
std::string storable_text(std::string_view text);

void set_attribute(hid_t object, const char* name, hid_t type, const Shape& shape,
                   const void* data);
void set_text(hid_t object, const char* name, std::string_view text);
void set_integer(hid_t object, const char* name, std::int64_t value);
/// An attribute of the type of its dataset, as `_FillValue` and `flag_values` must be.
void set_numbers(hid_t object, const char* name, Type type, const std::vector<double>& values);

bool has_attribute(hid_t object, const char* name);
std::string text_attribute(hid_t object, const char* name);
std::int64_t integer_attribute(hid_t object, const char* name);
std::map<std::string, std::string> text_attributes(hid_t object);

}  // namespace bracon::store
