// The limits that a container or Slurm sets through Linux's control groups, of either version.
#pragma once

#include <cmath>
#include <filesystem>

namespace bracon::ensemble {

/// The tightest of a process's own groups and of those around them; infinite if none has any.
struct ControlGroupLimits {
  double cores = HUGE_VAL;  ///< their worth of processor time
  double memory = HUGE_VAL;

  /// `process` is its folder in /proc.
  static ControlGroupLimits of(const std::filesystem::path& process);
};

}  // namespace bracon::ensemble
