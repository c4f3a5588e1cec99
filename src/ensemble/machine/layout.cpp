#include "ensemble/machine/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "bracon/core/text.hpp"

namespace bracon::ensemble {
namespace {

/// Of a rank's memory, this share is planned with: a model's estimate is rough.
constexpr double usable_memory = 0.8;
/// The program, MPI, and records that wait to be saved.
constexpr double bytes_beside_replicates = 80e6;

/// The ranks of one node.
using Node = std::vector<std::size_t>;

/// Gives each core to the rank that has fewest so far, of those that may use it.
std::vector<int> share_cores(const std::vector<RankResources>& resources, const Node& node) {
  std::map<int, std::vector<std::size_t>> users;
  for (std::size_t i = 0; i < node.size(); ++i) {
    for (const int core : resources[node[i]].cores) users[core].push_back(i);
  }
  std::vector<int> shares(node.size());
  int given = 0;
  for (const auto& [core, ranks] : users) {
    if (++given > resources[node[0]].quota && resources[node[0]].quota > 0) break;
    ++shares[*std::min_element(ranks.begin(), ranks.end(), [&](std::size_t a, std::size_t b) {
      return shares[a] < shares[b];
    })];
  }
  return shares;
}

int default_threads(const RankResources& available, int share) {
  if (available.omp_threads > 0) return available.omp_threads;
  return std::max(1,
                  available.slurm_threads > 0 ? std::min(share, available.slurm_threads) : share);
}

const char* unbinding_flag(Launcher::Kind launcher) {
  switch (launcher) {
    case Launcher::Kind::srun: return "give srun --cpus-per-task";
    case Launcher::Kind::srun_shell: return "start the shell with --ntasks=1 and --cpus-per-task";
    default: return "give mpirun --bind-to none";
  }
}

struct NodeUse {
  int ranks = 0;
  int threads = 0;
  int cores = 0;  ///< that its ranks are bound to
};

std::string advise(const NodeUse& use, const RankResources& available, bool threads_given,
                   Launcher::Kind launcher) {
  const bool bound = launcher != Launcher::Kind::none && use.cores < available.job_cores;
  const bool from_omp = !threads_given && available.omp_threads > 0;
  if (use.threads > use.cores) {
    std::string cure = "start fewer ranks";
    if (use.ranks <= use.cores) {
      cure =
          bound ? unbinding_flag(launcher) : fmt::format("use --threads {}", use.cores / use.ranks);
    }
    return fmt::format("on {}, {} threads share {}; {}", available.host, use.threads,
                       counted(use.cores, "core"), cure);
  }
  if (threads_given) return {};
  if (from_omp && use.threads + use.ranks <= use.cores) {
    return fmt::format("on {}, OMP_NUM_THREADS leaves {} of {} cores idle; use --threads {}",
                       available.host, use.cores - use.threads, use.cores, use.cores / use.ranks);
  }
  const bool has_its_share = available.slurm_threads > 0 && launcher != Launcher::Kind::srun_shell;
  if (from_omp || !bound || has_its_share) return {};
  return fmt::format("on {}, binding leaves {} of {} cores idle; {}", available.host,
                     available.job_cores - use.cores, available.job_cores,
                     unbinding_flag(launcher));
}

std::string advise_on_memory(const std::string& host, double rank_memory, double replicate_bytes,
                             const ThreadAllocation& rank) {
  const double needed = least_rank_memory(replicate_bytes);
  constexpr double slurm_megabyte = 1 << 20;  // so that the figures are those of --mem and `submit`
  if (rank_memory < needed) {
    return fmt::format(
        "on {}, a rank has {:.0f}M of memory and may need {:.0f}M for one replicate; give it "
        "more, or start fewer ranks",
        host, rank_memory / slurm_megabyte, std::ceil(needed / slurm_megabyte));
  }
  if (rank.slots == rank.threads) return {};
  return fmt::format("on {}, a rank has {:.0f}M of memory, so its {} threads run {} at a time",
                     host, rank_memory / slurm_megabyte, rank.threads,
                     counted(rank.slots, "replicate"));
}

}  // namespace

double least_rank_memory(double replicate_bytes) {
  return (bytes_beside_replicates + replicate_bytes) / usable_memory;
}

std::uint64_t Layout::threads() const {
  std::uint64_t sum = 0;
  for (const ThreadAllocation& rank : ranks) sum += rank.threads;
  return sum;
}

std::uint64_t Layout::slots() const {
  std::uint64_t sum = 0;
  for (const ThreadAllocation& rank : ranks) sum += rank.slots;
  return sum;
}

Layout lay_out(const std::vector<RankResources>& resources, std::optional<int> threads,
               double replicate_bytes, Launcher::Kind launcher) {
  std::map<std::string, Node> nodes;
  for (std::size_t rank = 0; rank < resources.size(); ++rank)
    nodes[resources[rank].host].push_back(rank);

  Layout layout{.ranks = std::vector<ThreadAllocation>(resources.size())};
  for (const auto& [host, node] : nodes) {
    layout.hosts.push_back(host);
    const std::vector<int> shares = share_cores(resources, node);
    NodeUse use{.ranks = static_cast<int>(node.size())};
    for (std::size_t i = 0; i < node.size(); ++i) {
      const RankResources& available = resources[node[i]];
      ThreadAllocation& rank = layout.ranks[node[i]];
      rank.threads = threads.value_or(default_threads(available, shares[i]));
      const double memory = available.memory / use.ranks;
      const double fitting =
          (usable_memory * memory - bytes_beside_replicates) / std::max(replicate_bytes, 1.0);
      rank.slots = static_cast<int>(std::clamp<double>(fitting, 1, rank.threads));
      if (layout.memory_advice.empty()) {
        layout.memory_advice = advise_on_memory(host, memory, replicate_bytes, rank);
      }
      use.threads += rank.threads;
      use.cores += shares[i];
    }
    if (layout.advice.empty()) {
      layout.advice = advise(use, resources[node[0]], threads.has_value(), launcher);
    }
  }
  return layout;
}

ThreadAllocation allocate_threads(std::optional<int> threads, double replicate_bytes) {
  return lay_out({RankResources::of_this_process()}, threads, replicate_bytes, Launcher::Kind::none)
      .ranks[0];
}

}  // namespace bracon::ensemble
