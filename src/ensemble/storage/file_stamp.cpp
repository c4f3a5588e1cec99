#include "ensemble/storage/file_stamp.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "ensemble/storage/files.hpp"

namespace bracon::ensemble {

std::string file_stamp(const std::filesystem::path& path) {
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return {};
  std::tm utc{};
  gmtime_r(&facts.st_mtim.tv_sec, &utc);
  std::array<char, 32> time{};
  std::strftime(time.data(), time.size(), "%FT%T", &utc);
  return fmt::format("{} bytes, changed {}.{:09}Z", facts.st_size, time.data(),
                     facts.st_mtim.tv_nsec);
}

std::string content_stamp(const std::filesystem::path& path) {
  try {
    const InputFile file(path);
    const std::uint64_t count = std::min<std::uint64_t>(file.size(), 1 << 20);
    return fmt::format(
        "{} bytes, checksum {:08x}", file.size(),
        checksum(file.read(file.size() - count, count), checksum(file.read(0, count))));
  } catch (const Failure&) {
    return file_stamp(path);  // a file that cannot be read can still be replaced
  }
}

}  // namespace bracon::ensemble
