#pragma once

#include <cstdint>

namespace bracon::ensemble {

/// The tasks of one rank's thread pool.
struct Load {
  std::uint64_t queued = 0;
  std::uint64_t running = 0;
  std::uint64_t finished = 0;
};

}  // namespace bracon::ensemble
