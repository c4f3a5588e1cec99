#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bracon/expression/program.hpp"

namespace bracon {

/// Transitions among classes of whole individuals, with written rates, prepared for ReactionPath.
/// It never changes, and copies share their tables.
class ReactionNetwork {
 public:
  struct Change {
    std::uint32_t variable;
    double amount;  ///< whole; those of one variable add up
  };

  /// Output i of `rates` is the total rate of the reaction that makes `changes[i]`. Its first
  /// `variables` inputs are the counts, and `time` is the input that holds the time, if any does.
  /// The others are parameters that may be set along the way.
  ReactionNetwork(const expression::Program& rates, const std::vector<std::vector<Change>>& changes,
                  std::size_t variables, std::optional<std::size_t> time = {});

  struct Tables;
  const Tables& tables() const { return *tables_; }

 private:
  std::shared_ptr<const Tables> tables_;
};

}  // namespace bracon
