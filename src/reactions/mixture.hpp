#pragma once

#include <optional>
#include <span>
#include <vector>

#include "bracon/reactions/path.hpp"
#include "reactions/tables.hpp"

namespace bracon::reactions {

using Progress = ReactionPath::Progress;
using Fault = ReactionPath::Fault;

inline bool is_valid_rate(double rate) { return rate >= 0 && rate < HUGE_VAL; }

/// The state of a path, which exact steps and leaps take turns to change.
struct Mixture {
  Mixture(const ReactionNetwork::Tables& network, double most_individuals);

  /// Takes the counts and parameters, and adds up the totals.
  void load(std::span<const double> inputs);
  /// Computes the cells that depend on the time, or all of them.
  void compute(const Update& update, double when);
  /// Whether all of these are valid. If not, `fault` names the first.
  bool check(std::span<const Rate> rates);
  /// Computes everything for the present, and checks every rate.
  bool check_all();

  /// One event, without computing anything. False if that ends the path.
  bool fire(const Reaction& reaction) {
    double* values = cells.data();
    bool emptied = false;
    for (const Reaction::Change& change : reaction.changes) {
      emptied |= (values[change.cell] += change.amount) < change.least;
    }
    if (emptied) return refuse(reaction);
    count(reaction, 1);
    return individuals <= limit;
  }
  void count(const Reaction& reaction, double times) {
    firings[reaction.rate.reaction] += times;
    individuals += times * reaction.growth;
  }

  /// Why the path goes no further, if it does not.
  std::optional<Progress> ending() const {
    if (faulty) return Progress::fault;
    return individuals > limit ? std::optional(Progress::over_limit) : std::nullopt;
  }

  void state(Archive& archive);

  const ReactionNetwork::Tables& tables;
  double limit;
  std::vector<double> cells;  ///< of the program of factors
  std::vector<double> firings;
  double individuals = 0;
  double time = 0;
  bool faulty = false;
  Fault fault;

 private:
  bool refuse(const Reaction& reaction);
};

}  // namespace bracon::reactions
