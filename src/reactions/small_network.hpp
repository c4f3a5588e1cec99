#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

namespace bracon::reactions {

struct Reaction;

/// A network of few reactions, each at a steady factor times two counts or totals. Its whole state
/// fits in registers, so a run of events needs no lists.
struct SmallNetwork {
  static constexpr std::size_t most = 8;
  using Row = std::array<double, most>;

  /// Nothing if the network is not of that kind.
  static std::optional<SmallNetwork> of(const std::vector<Reaction>& reactions,
                                        std::size_t variables);

  struct Run {
    std::array<Row, 3> factors{};  ///< of each rate, at the start
    double time;                   ///< of the last event
    double next;                   ///< of the next
    double share;                  ///< which chooses it
    std::array<std::size_t, most> fired{};
    std::size_t events = 0;
    bool sound = true;  ///< if not, the last event left a rate invalid, and took no draw
  };

  /// Through `events` at most, with the same arithmetic as DirectMethod and RateTree. It does not
  /// look for empty classes or at the limit. Each event takes the next of `logs` and of `shares`.
  void follow(Run& run, double until, std::size_t events, const double* logs,
              const double* shares) const;

  struct Drain {
    std::size_t variable;
    double amount;
  };

  std::size_t size = 0;
  /// What each reaction adds to the second and the third factor of every rate.
  std::array<std::array<Row, 2>, most> changes{};
  /// What a reaction takes from a class, unless its rate is 0 whenever there is too little.
  std::vector<Drain> drains;
  double most_growth = 0;
};

}  // namespace bracon::reactions
