#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/reactions/network.hpp"
#include "reactions/factors.hpp"
#include "reactions/rate_tree.hpp"
#include "reactions/small_network.hpp"

namespace bracon {
namespace reactions {

/// A rate, as the product of three cells of the program.
struct Rate {
  std::uint32_t reaction;
  std::array<std::uint32_t, 3> factors;

  double in(const double* cells) const {
    return cells[factors[0]] * cells[factors[1]] * cells[factors[2]];
  }
  /// NaN if a factor is unbounded and another may be 0.
  expression::Bounds in(const expression::Bounds* cells) const;
};

/// What must be computed again after a change.
struct Update {
  std::vector<expression::Instruction> instructions;
  std::vector<Rate> rates;        ///< that do not depend on the time
  std::vector<Rate> timed_rates;  ///< that do
  std::vector<RateTree::Block> blocks;
};

struct Reaction {
  struct Change {
    std::uint32_t cell;
    double amount;
    double least;  ///< 0 for a count; a total has no bound
  };

  std::vector<Change> changes;  ///< of counts, then of totals
  double growth = 0;            ///< of all counts together
  const Update* update = nullptr;
  Rate rate;
  bool timed = false;
};

}  // namespace reactions

struct ReactionNetwork::Tables : reactions::FactoredRates {
  std::size_t variables = 0;
  std::size_t inputs = 0;
  std::optional<std::size_t> time;
  std::vector<reactions::Reaction> reactions;
  std::vector<bool> is_read;  ///< each count, by any rate

  std::vector<reactions::Update> updates;
  reactions::Update after_time;
  reactions::Update after_anything;
  std::optional<reactions::SmallNetwork> small;

  bool timed() const { return !after_time.timed_rates.empty(); }
};

}  // namespace bracon
