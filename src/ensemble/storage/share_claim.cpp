#include "ensemble/storage/share_claim.hpp"

#include <fmt/core.h>

#include "ensemble/storage/files.hpp"

namespace bracon::ensemble {

ShareClaim::ShareClaim(const PartsFolder& folder, std::uint64_t part, const Launcher& launcher)
    : path_(folder.path() / fmt::format("{}-{}.claim", launcher.step, part)) {
  std::int64_t copy = launcher.copy;
  try {
    TemporaryFile file(folder.path());
    file.write_frame(pack(copy));
    // A copy that was killed and is started again meets its own claim.
    lost_ =
        !file.publish_if_new(path_) && unpack<std::int64_t>(InputFile(path_).read_frame()) != copy;
  } catch (const FileError& error) {
    if (!error.gone()) throw;
  }
}

ShareClaim::~ShareClaim() {
  if (!lost_) discard(path_);
}

}  // namespace bracon::ensemble
