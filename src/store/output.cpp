// Axes follow HDF5's specification of dimension scales. Its high-level library is not used for
// them, because it rewrites an axis's whole list of datasets for each one that is attached.
#include "store/output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <system_error>
#include <utility>

namespace bracon::store {
namespace {

struct AxisUse {
  hobj_ref_t dataset;
  int dimension;
};

void set_fixed_text(hid_t object, const char* name, const std::string& text) {
  const Id type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  set_attribute(object, name, type, {}, text.c_str());
}

void mark_as_scale(hid_t dataset, const std::string& name) {
  set_fixed_text(dataset, "CLASS", "DIMENSION_SCALE");
  set_fixed_text(dataset, "NAME", name);
}

}  // namespace

Output::Output(std::filesystem::path path) : path_(std::move(path)) {
  try {
    file_ = create_file(path_);
  } catch (const FileError&) {
    std::error_code ignored;
    if (std::filesystem::file_size(path_, ignored) == 0) remove_file();
    throw;
  }
}

Output::~Output() {
  if (closed_) return;
  if (file_.is_open() && H5Fflush(file_, H5F_SCOPE_LOCAL) < 0) abandon();
  remove_file();
}

void Output::remove_file() const {
  std::error_code ignored;
  if (!is_regular_file(std::filesystem::symlink_status(path_, ignored))) return;
  // An abandoned file stays open, and would keep its space.
  std::filesystem::resize_file(path_, 0, ignored);
  std::filesystem::remove(path_, ignored);
}

void Output::add_axis(const std::string& name, hid_t dataset, std::string_view meaning) {
  mark_as_scale(dataset, name);
  set_text(dataset, "long_name", meaning);
  axes_[name] = reference_to(dataset);
}

void Output::add_bare_axis(hid_t group, const std::string& name, hsize_t length) {
  // netCDF reads a length of 0 as unlimited.
  const Dataset unwritten(group, {.name = name,
                                  .shape = {length},
                                  .chunk = {std::clamp<hsize_t>(length, 1, 1 << 20)},
                                  .grows = length == 0});
  mark_as_scale(unwritten.id(),
                fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", length));
  axes_["/" + name] = reference_to(unwritten.id());
}

void Output::describe(hid_t dataset, const Axes& axes, std::string_view meaning) {
  set_text(dataset, "long_name", meaning);
  variables_.push_back({reference_to(dataset), axes});
}

void Output::link_axes() {
  std::map<std::string, std::vector<AxisUse>> uses;
  const Id list_type(H5Tvlen_create(H5T_STD_REF_OBJ));
  for (const Variable& variable : variables_) {
    std::vector<hvl_t> lists;
    for (const std::string& name : variable.axes) {
      AxisUse& use = uses[name].emplace_back();  // zeroed, padding too
      use.dataset = variable.reference;
      use.dimension = static_cast<int>(lists.size());
      lists.push_back({1, &axes_.at(name)});
    }
    set_attribute(open_reference(file_, variable.reference), "DIMENSION_LIST", list_type,
                  {lists.size()}, lists.data());
  }
  const Id use_type(H5Tcreate(H5T_COMPOUND, sizeof(AxisUse)));
  checked(H5Tinsert(use_type, "dataset", offsetof(AxisUse, dataset), H5T_STD_REF_OBJ));
  checked(H5Tinsert(use_type, "dimension", offsetof(AxisUse, dimension), H5T_NATIVE_INT));
  for (const auto& [name, list] : uses) {
    set_attribute(open_reference(file_, axes_.at(name)), "REFERENCE_LIST", use_type, {list.size()},
                  list.data());
  }
}

void Output::close() {
  link_axes();
  // A failed flush is an ordinary error; a failed close leaves the library in pieces.
  checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
  if (H5Fget_obj_count(file_, H5F_OBJ_ALL | H5F_OBJ_LOCAL) != 1) {
    throw std::logic_error("a dataset is still open, so the result file would not be closed");
  }
  checked(H5Fclose(file_.release()));
  closed_ = true;
}

}  // namespace bracon::store
