#pragma once

#include <gtest/gtest.h>
#include <string>

#include "bracon/core/parallel.hpp"
#include "bracon/core/simd.hpp"

namespace bracon::support {

/// Runs `test` on every instruction set that this machine has, with one thread and with three.
template <class Test>
void on_every_layout(const Test& test) {
  struct Restore {
    std::string target = simd_target();
    ~Restore() { use_simd_target(target); }  // NOLINT(bugprone-exception-escape): it was valid
  } restore;
  for (const std::string& target : simd_targets()) {
    use_simd_target(target);
    for (const int threads : {1, 3}) {
      SCOPED_TRACE(target + ", threads: " + std::to_string(threads));
      const ThreadTeam team(threads);
      test();
    }
  }
}

}  // namespace bracon::support
