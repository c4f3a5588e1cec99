#include "store/dataset.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace bracon::store {

Dataset::Dataset(hid_t parent, const Plan& plan)
    : name_(plan.name), type_(plan.type), shape_(plan.shape) {
  const int rank = static_cast<int>(shape_.size());
  const Id list(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_obj_track_times(list, false));
  // Attributes stay in the header: an index of their own costs more than they do.
  checked(H5Pset_attr_phase_change(list, 32, 30));
  checked(H5Pset_chunk(list, rank, plan.chunk.data()));
  if (type_ != Type::text) {
    checked(H5Pset_shuffle(list));
    checked(H5Pset_deflate(list, 1));
    const std::uint64_t word = word_of(plan.unwritten, type_);
    if (word != 0) {
      const hid_t word_type = type_ == Type::real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
      checked(H5Pset_fill_value(list, word_type, &word));
    }
  }
  // With several unlimited axes the index of chunks is a tree, in which absent ones cost nothing.
  const Shape limits = plan.grows ? Shape(shape_.size(), H5S_UNLIMITED) : shape_;
  const Id space(H5Screate_simple(rank, shape_.data(), limits.data()));
  id_ = Id(
      H5Dcreate2(parent, name_.c_str(), file_type(type_), space, H5P_DEFAULT, list, H5P_DEFAULT));
}

Dataset::Dataset(hid_t parent, const std::string& name, Type type, std::size_t rank)
    : name_(name), type_(type), shape_(rank) {
  if (!has_member(parent, name)) throw FileError("the dataset \"" + name + "\" is missing");
  id_ = Id(H5Dopen2(parent, name.c_str(), H5P_DEFAULT));
  const Id space(H5Dget_space(id_));
  if (H5Sget_simple_extent_ndims(space) != static_cast<int>(rank) ||
      H5Tget_class(Id(H5Dget_type(id_))) != H5Tget_class(file_type(type))) {
    throw FileError("the dataset \"" + name + "\" has the wrong type or axes");
  }
  checked(H5Sget_simple_extent_dims(space, shape_.data(), nullptr));
}

void Dataset::expect_shape(const Shape& leading) const {
  if (!std::equal(leading.begin(), leading.end(), shape_.begin())) {
    throw FileError("the dataset \"" + name_ + "\" has the wrong shape");
  }
}

void Dataset::resize(const Shape& shape) {
  if (shape != shape_) checked(H5Dset_extent(id_, shape.data()));
  shape_ = shape;
}

void Dataset::write_chunk(const Shape& start, std::span<const unsigned char> compressed) {
  checked(H5Dwrite_chunk(id_, H5P_DEFAULT, 0, start.data(), compressed.size(), compressed.data()));
}

void Dataset::reopen() {
  const Id file(H5Iget_file_id(id_));
  const hobj_ref_t reference = reference_to(id_);
  id_ = {};
  id_ = open_reference(file, reference);
}

void Dataset::write_texts(hsize_t start, const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  checked(H5Dwrite(id_, file_type(Type::text), make_space({texts.size()}),
                   select({start}, {texts.size()}), H5P_DEFAULT, pointers.data()));
}

Id Dataset::select(const Shape& start, const Shape& count) const {
  for (std::size_t axis = 0; axis < shape_.size(); ++axis) {
    if (start[axis] > shape_[axis] || count[axis] > shape_[axis] - start[axis]) {
      throw FileError("the dataset \"" + name_ + "\" is shorter than its index says");
    }
  }
  Id space = make_space(shape_);
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return space;
}

void Dataset::read(const Shape& start, const Shape& count, std::vector<double>& values) const {
  const Shape box(count.begin(), count.begin() + static_cast<std::ptrdiff_t>(shape_.size()));
  const Id selection = select(start, box);
  values.resize(std::accumulate(box.begin(), box.end(), hsize_t{1}, std::multiplies()));
  if (values.empty()) return;
  // Integers are converted in place, which is quicker than through HDF5's buffer.
  const hid_t word_type = type_ == Type::real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
  checked(H5Dread(id_, word_type, make_space(box), selection, H5P_DEFAULT, values.data()));
  if (type_ == Type::real) return;
  for (double& value : values) {
    const auto integer = std::bit_cast<std::int64_t>(value);
    value = integer < 0 ? missing : static_cast<double>(integer);
  }
}

std::string Dataset::read_text(hsize_t index) const {
  char* pointer = nullptr;
  checked(H5Dread(id_, file_type(Type::text), make_space({1}), select({index}, {1}), H5P_DEFAULT,
                  &pointer));
  std::string text = pointer == nullptr ? "" : pointer;
  H5free_memory(pointer);
  return text;
}

}  // namespace bracon::store
