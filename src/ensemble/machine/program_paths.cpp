#include "ensemble/machine/program_paths.hpp"

#include <dlfcn.h>

namespace bracon::ensemble {

std::filesystem::path program_file() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown);
}

std::filesystem::path library_file() {
  static const char in_the_library = 0;
  Dl_info library{};
  if (dladdr(&in_the_library, &library) == 0 || library.dli_fname == nullptr) return {};
  std::error_code unknown;
  return std::filesystem::canonical(library.dli_fname, unknown);
}

}  // namespace bracon::ensemble
