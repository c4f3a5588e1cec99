#include "store/hdf5.hpp"

#include <cstdlib>

#include "core/utf8.hpp"
#include "store/start.hpp"

namespace bracon::store {
namespace {

/// The system's words if HDF5 quotes them ("No space left on device"), else its deepest message.
herr_t keep_deepest_cause(unsigned /*depth*/, const H5E_error2_t* error, void* cause) {
  std::string_view text = error->desc == nullptr ? "" : error->desc;
  constexpr std::string_view quote = "error message = '";
  if (const std::size_t at = text.find(quote); at != std::string_view::npos) {
    text.remove_prefix(at + quote.size());
    text = text.substr(0, text.find('\''));
  }
  *static_cast<std::string*>(cause) = text;
  return 1;
}

Id file_access(std::size_t chunk_cache_bytes) {
  Id list(H5Pcreate(H5P_FILE_ACCESS));
  // Locks fail on many shared file systems, and a result is never changed once it has its name.
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  checked(H5Pset_file_locking(list, false, true));
#else
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
  checked(H5Pset_cache(list, 0, 11, chunk_cache_bytes, 1));
  return list;
}

/// Members are listed in the order written, and no clock makes two files differ.
Id group_creation(hid_t list_class) {
  Id list(H5Pcreate(list_class));
  checked(H5Pset_link_creation_order(list, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  checked(H5Pset_attr_creation_order(list, H5P_CRT_ORDER_TRACKED));
  checked(H5Pset_obj_track_times(list, false));
  return list;
}

void read_single(hid_t object, const char* name, hid_t type, void* value) {
  if (!has_attribute(object, name)) {
    throw FileError("the attribute \"" + std::string(name) + "\" is missing");
  }
  const Id attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute))) != 1) {
    throw FileError("the attribute \"" + std::string(name) + "\" is not one value");
  }
  checked(H5Aread(attribute, type, value));
}

}  // namespace

std::unique_lock<std::recursive_mutex> use_hdf5() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  thread_local bool prepared = false;
  if (!prepared) {
    // HDF5's exit handler crashes on a file that could not be written, as on a full disk.
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    prepared = true;
  }
  return lock;
}

void start_hdf5() {
  const auto lock = use_hdf5();
  H5open();
}

void throw_hdf5_error() {
  std::string cause = "HDF5 gives no cause";
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_deepest_cause, &cause);
  H5Eclear2(H5E_DEFAULT);
  throw FileError(cause);
}

Id file_type(Type type) {
  switch (type) {
    case Type::int8: return Id(H5Tcopy(H5T_STD_I8LE));
    case Type::int64: return Id(H5Tcopy(H5T_STD_I64LE));
    case Type::uint64: return Id(H5Tcopy(H5T_STD_U64LE));
    case Type::real: return Id(H5Tcopy(H5T_IEEE_F64LE));
    case Type::text: break;
  }
  Id text(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(text, H5T_VARIABLE));
  checked(H5Tset_cset(text, H5T_CSET_UTF8));
  return text;
}

Id make_space(const Shape& shape) {
  return Id(shape.empty()
                ? H5Screate(H5S_SCALAR)
                : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

Id create_file(const std::filesystem::path& path) {
  // With no cache, closing a dataset writes nothing and so cannot fail.
  const Id access = file_access(0);
  // From this format on, the indices of chunks have checksums.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  return Id(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, group_creation(H5P_FILE_CREATE), access));
}

Id open_file(const std::filesystem::path& path) {
  // Room for one chunk of a table, whose rows are read one by one.
  return Id(H5Fopen(path.c_str(), H5F_ACC_RDONLY, file_access(std::size_t{64} << 10)));
}

Id create_group(hid_t parent, const char* name) {
  return Id(H5Gcreate2(parent, name, H5P_DEFAULT, group_creation(H5P_GROUP_CREATE), H5P_DEFAULT));
}

Id open_group(hid_t parent, const char* name) { return Id(H5Gopen2(parent, name, H5P_DEFAULT)); }

bool has_member(hid_t parent, const std::string& name) {
  return checked(H5Lexists(parent, name.c_str(), H5P_DEFAULT)) > 0;
}

Id open_reference(hid_t file, hobj_ref_t reference) {
  return Id(H5Rdereference2(file, H5P_DEFAULT, H5R_OBJECT, &reference));
}

hobj_ref_t reference_to(hid_t object) {
  hobj_ref_t reference = 0;
  checked(H5Rcreate(&reference, object, ".", H5R_OBJECT, -1));
  return reference;
}

std::string storable_text(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    valid += point.value == 0 ? "\xef\xbf\xbd" : text.substr(0, point.bytes);
    text.remove_prefix(point.value == 0 ? 1 : point.bytes);
  }
  return valid;
}

void set_attribute(hid_t object, const char* name, hid_t type, const Shape& shape,
                   const void* data) {
  const Id attribute(H5Acreate2(object, name, type, make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, data));
}

void set_text(hid_t object, const char* name, std::string_view text) {
  const std::string valid = storable_text(text);
  const char* const pointer = valid.c_str();
  set_attribute(object, name, file_type(Type::text), {}, &pointer);
}

void set_integer(hid_t object, const char* name, std::int64_t value) {
  set_attribute(object, name, H5T_NATIVE_INT64, {}, &value);
}

void set_numbers(hid_t object, const char* name, Type type, const std::vector<double>& values) {
  const Id attribute(H5Acreate2(object, name, file_type(type), make_space({values.size()}),
                                H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, H5T_NATIVE_DOUBLE, values.data()));
}

bool has_attribute(hid_t object, const char* name) { return checked(H5Aexists(object, name)) > 0; }

std::string text_attribute(hid_t object, const char* name) {
  char* pointer = nullptr;
  read_single(object, name, file_type(Type::text), &pointer);
  std::string text = pointer == nullptr ? "" : pointer;
  H5free_memory(pointer);
  return text;
}

std::int64_t integer_attribute(hid_t object, const char* name) {
  std::int64_t value = 0;
  read_single(object, name, H5T_NATIVE_INT64, &value);
  return value;
}

std::map<std::string, std::string> text_attributes(hid_t object) {
  std::map<std::string, std::string> texts;
  const auto list = [](hid_t, const char* name, const H5A_info_t*, void* found) -> herr_t {
    static_cast<decltype(texts)*>(found)->emplace(name, "");
    return 0;
  };
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, list, &texts));
  for (auto& [name, text] : texts) text = text_attribute(object, name.c_str());
  return texts;
}

}  // namespace bracon::store
