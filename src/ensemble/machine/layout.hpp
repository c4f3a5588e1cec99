// How many threads each rank runs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/machine/hardware.hpp"
#include "ensemble/machine/launcher.hpp"

namespace bracon::ensemble {

struct ThreadAllocation {
  int threads = 1;
  int slots = 1;  ///< replicates at a time: one for each thread, unless memory is short
};

struct Layout {
  std::vector<ThreadAllocation> ranks;
  std::vector<std::string> hosts;
  /// Idle or overbooked cores, with the flag that cures it; empty if all is well.
  std::string advice;
  /// What too little memory costs; empty if there is enough.
  std::string memory_advice;

  std::uint64_t threads() const;
  std::uint64_t slots() const;
};

/// Ranks that are bound to the same cores share them. `threads` overrides that for every rank.
Layout lay_out(const std::vector<RankResources>& resources, std::optional<int> threads,
               double replicate_bytes, Launcher::Kind launcher);

/// The bytes that a rank needs to run one replicate at a time.
double least_rank_memory(double replicate_bytes);

/// For this process on its own.
ThreadAllocation allocate_threads(std::optional<int> threads = {}, double replicate_bytes = 0);

}  // namespace bracon::ensemble
