#include "reactions/small_network.hpp"

#include <algorithm>
#include <cmath>

#include "reactions/tables.hpp"

namespace bracon::reactions {
namespace {

// Choosing an event by the present rates would make each event wait for the last. So it is guessed
// from older rates and then checked, and the processor goes on while the check is under way.
template <std::size_t size>
void follow_small(const SmallNetwork& network, SmallNetwork::Run& run, double until,
                  std::size_t events, const double* logs, const double* shares) {
  std::array<double, size> steady;
  std::array<double, size> second;
  std::array<double, size> third;
  std::array<double, size + 1> sums{};
  std::array<double, size> guide{};  // those sums as shares of the total, at the last wrong guess
  double total = 0;
  const auto add_up = [&] {
    double least = total = steady[0] * second[0] * third[0];
    sums[1] = total;
    for (std::size_t i = 1; i < size; ++i) {
      const double rate = steady[i] * second[i] * third[i];
      least = std::min(least, rate);
      sums[i + 1] = total += rate;
    }
    return least >= 0 && total < HUGE_VAL;
  };
  for (std::size_t i = 0; i < size; ++i) {
    steady[i] = run.factors[0][i];
    second[i] = run.factors[1][i];
    third[i] = run.factors[2][i];
  }
  add_up();

  double time = run.time;
  double next = run.next;
  double share = run.share;
  std::size_t done = 0;
  while (done < events && next <= until) {
    const double rest = std::max(share * total, std::numeric_limits<double>::denorm_min());
    std::size_t chosen = 0;
    for (std::size_t i = 1; i < size; ++i) chosen += guide[i] < share ? 1 : 0;
    if (rest <= sums[chosen] || rest > sums[chosen + 1]) [[unlikely]] {
      chosen = 0;
      for (std::size_t i = 1; i < size; ++i) {
        guide[i] = sums[i] / total;
        chosen += sums[i] < rest ? 1 : 0;
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      second[i] += network.changes[chosen][0][i];
      third[i] += network.changes[chosen][1][i];
    }
    ++run.fired[chosen];
    ++done;
    time = next;
    if (!add_up()) [[unlikely]] {
      run.sound = false;
      break;
    }
    next = time - logs[done - 1] / std::abs(total);
    share = shares[done - 1];
  }
  run.time = time;
  run.next = next;
  run.share = share;
  run.events = done;
}

}  // namespace

std::optional<SmallNetwork> SmallNetwork::of(const std::vector<Reaction>& reactions,
                                             std::size_t variables) {
  if (reactions.size() > most) return std::nullopt;
  SmallNetwork network{reactions.size()};
  for (const Reaction& reaction : reactions) {
    if (reaction.timed || !reaction.update->instructions.empty()) return std::nullopt;
    network.most_growth = std::max(network.most_growth, reaction.growth);
    for (const Reaction::Change& change : reaction.changes) {
      for (const Reaction& other : reactions) {
        if (other.rate.factors[0] == change.cell) return std::nullopt;
        for (std::size_t k = 0; k < 2; ++k) {
          if (other.rate.factors[k + 1] != change.cell) continue;
          network.changes[reaction.rate.reaction][k][other.rate.reaction] = change.amount;
        }
      }
      const auto& own = reaction.rate.factors;
      const bool stops = change.amount == -1 && (own[1] == change.cell || own[2] == change.cell);
      if (change.cell < variables && change.amount < 0 && !stops) {
        network.drains.push_back({change.cell, -change.amount});
      }
    }
  }
  return network;
}

void SmallNetwork::follow(Run& run, double until, std::size_t events, const double* logs,
                          const double* shares) const {
  const auto loop = size <= 2 ? follow_small<2> : size <= 4 ? follow_small<4> : follow_small<most>;
  loop(*this, run, until, events, logs, shares);
}

}  // namespace bracon::reactions
