#include "ensemble/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "bracon/core/text.hpp"

namespace bracon::ensemble {
namespace {

/// The ranks of one node.
using Node = std::vector<std::size_t>;

/// Gives each core to the rank that has fewest so far, of those that may use it.
std::vector<int> share_cores(const std::vector<Seat>& seats, const Node& node) {
  std::map<int, std::vector<std::size_t>> users;
  for (std::size_t i = 0; i < node.size(); ++i) {
    for (const int core : seats[node[i]].cores) users[core].push_back(i);
  }
  std::vector<int> shares(node.size());
  int dealt = 0;
  for (const auto& [core, ranks] : users) {
    if (++dealt > seats[node[0]].quota && seats[node[0]].quota > 0) break;
    ++shares[*std::min_element(ranks.begin(), ranks.end(), [&](std::size_t a, std::size_t b) {
      return shares[a] < shares[b];
    })];
  }
  return shares;
}

int default_threads(const Seat& seat, int share) {
  if (seat.omp_threads > 0) return seat.omp_threads;
  return std::max(1, seat.slurm_threads > 0 ? std::min(share, seat.slurm_threads) : share);
}

const char* unbinding_flag(Launcher::Kind launcher) {
  return launcher == Launcher::Kind::srun ? "give srun --cpus-per-task"
                                          : "give mpirun --bind-to none";
}

struct NodeUse {
  int ranks = 0;
  int threads = 0;
  int cores = 0;  ///< that its ranks are bound to
};

std::string advise(const NodeUse& use, const Seat& seat, bool threads_given,
                   Launcher::Kind launcher) {
  const bool bound = launcher != Launcher::Kind::none && use.cores < seat.job_cores;
  const bool from_omp = !threads_given && seat.omp_threads > 0;
  if (use.threads > use.cores) {
    std::string cure = "start fewer ranks";
    if (use.ranks <= use.cores) {
      cure =
          bound ? unbinding_flag(launcher) : fmt::format("use --threads {}", use.cores / use.ranks);
    }
    return fmt::format("on {}, {} threads share {}; {}", seat.host, use.threads,
                       counted(use.cores, "core"), cure);
  }
  if (threads_given) return {};
  if (from_omp && use.threads + use.ranks <= use.cores) {
    return fmt::format("on {}, OMP_NUM_THREADS leaves {} of {} cores idle; use --threads {}",
                       seat.host, use.cores - use.threads, use.cores, use.cores / use.ranks);
  }
  if (from_omp || !bound || seat.slurm_threads > 0) return {};
  return fmt::format("on {}, binding leaves {} of {} cores idle; {}", seat.host,
                     seat.job_cores - use.cores, seat.job_cores, unbinding_flag(launcher));
}

}  // namespace

std::uint64_t Layout::threads() const {
  std::uint64_t sum = 0;
  for (const Staffing& rank : ranks) sum += rank.threads;
  return sum;
}

std::uint64_t Layout::slots() const {
  std::uint64_t sum = 0;
  for (const Staffing& rank : ranks) sum += rank.slots;
  return sum;
}

Layout lay_out(const std::vector<Seat>& seats, std::optional<int> threads, double replicate_bytes,
               Launcher::Kind launcher) {
  constexpr double usable_memory = 0.8;
  std::map<std::string, Node> nodes;
  for (std::size_t rank = 0; rank < seats.size(); ++rank) nodes[seats[rank].host].push_back(rank);

  Layout layout{.ranks = std::vector<Staffing>(seats.size())};
  for (const auto& [host, node] : nodes) {
    layout.hosts.push_back(host);
    const std::vector<int> shares = share_cores(seats, node);
    NodeUse use{.ranks = static_cast<int>(node.size())};
    for (std::size_t i = 0; i < node.size(); ++i) {
      const Seat& seat = seats[node[i]];
      Staffing& rank = layout.ranks[node[i]];
      rank.threads = threads.value_or(default_threads(seat, shares[i]));
      const double fitting =
          usable_memory * seat.memory / use.ranks / std::max(replicate_bytes, 1.0);
      rank.slots = static_cast<int>(std::clamp<double>(fitting, 1, rank.threads));
      use.threads += rank.threads;
      use.cores += shares[i];
    }
    if (layout.advice.empty()) {
      layout.advice = advise(use, seats[node[0]], threads.has_value(), launcher);
    }
  }
  return layout;
}

Staffing staff_alone(std::optional<int> threads, double replicate_bytes) {
  return lay_out({Seat::of_this_process()}, threads, replicate_bytes, Launcher::Kind::none)
      .ranks[0];
}

double replicate_bytes(const Experiment& experiment) {
  const auto& cost = experiment.model().description.cost;
  if (!cost) return 0;
  const std::uint64_t last = experiment.scenario_count() - 1;
  const std::uint64_t gaps = std::min<std::uint64_t>(last, 31);
  double most = cost(experiment.scenario(0)).bytes;
  for (std::uint64_t i = 1; i <= gaps; ++i) {
    most = std::max(most, cost(experiment.scenario(last * i / gaps)).bytes);
  }
  return most;
}

}  // namespace bracon::ensemble
