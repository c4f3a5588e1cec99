// How many threads each rank runs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bracon/experiment/experiment.hpp"
#include "ensemble/hardware.hpp"
#include "ensemble/launcher.hpp"

namespace bracon::ensemble {

struct Staffing {
  int threads = 1;
  int slots = 1;  ///< replicates at a time: one for each thread, unless memory is short
};

struct Layout {
  std::vector<Staffing> ranks;
  std::vector<std::string> hosts;
  /// Idle or overbooked cores, with the flag that cures it; empty if all is well.
  std::string advice;

  std::uint64_t threads() const;
  std::uint64_t slots() const;
};

/// Ranks that are bound to the same cores share them. `threads` overrides that for every rank.
Layout lay_out(const std::vector<Seat>& seats, std::optional<int> threads, double replicate_bytes,
               Launcher::Kind launcher);

/// The layout of this process on its own.
Staffing staff_alone(std::optional<int> threads = {}, double replicate_bytes = 0);

/// The memory of one replicate, at its greatest over a sample of scenarios; 0 if not known.
double replicate_bytes(const Experiment& experiment);

}  // namespace bracon::ensemble
