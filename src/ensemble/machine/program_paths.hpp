// Where the running code lies on the disk.
#pragma once

#include <filesystem>

namespace bracon::ensemble {

/// The executable, without links; empty if it cannot be told.
std::filesystem::path program_file();

/// The same for this library.
std::filesystem::path library_file();

}  // namespace bracon::ensemble
