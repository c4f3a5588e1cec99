// Short texts that tell one file from another.
#pragma once

#include <filesystem>
#include <string>

namespace bracon::ensemble {

/// A file's size and time of change, which tell whether it was replaced; empty if there is none.
std::string file_stamp(const std::filesystem::path& path);

/// A file's size and a checksum of both its ends, which a copy shares; empty if there is none.
std::string content_stamp(const std::filesystem::path& path);

}  // namespace bracon::ensemble
