#include "ensemble/run/provenance.hpp"

#include <algorithm>
#include <string>

#include "bracon/core/simd.hpp"

namespace bracon::ensemble {

Provenance provenance_of(const Layout& layout, const RoundResult& outcome, double seconds) {
  constexpr std::size_t most_hosts = 100;
  std::string hosts;
  for (std::size_t i = 0; i < std::min(layout.hosts.size(), most_hosts); ++i) {
    hosts += (i == 0 ? "" : " ") + layout.hosts[i];
  }
  return {{"hosts", layout.hosts.size() > most_hosts ? hosts + " ..." : hosts},
          {"ranks", std::to_string(layout.ranks.size())},
          {"threads", std::to_string(layout.threads())},
          {"most_threads_in_a_replicate", std::to_string(outcome.widest_team)},
          {"simd", simd_target()},
          {"replicates_computed", std::to_string(outcome.finished)},
          {"dispatch_requests", std::to_string(outcome.requests)},
          {"compute_seconds", std::to_string(seconds)}};
}

}  // namespace bracon::ensemble
