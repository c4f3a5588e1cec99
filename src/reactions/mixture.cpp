#include "reactions/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace bracon::reactions {

Mixture::Mixture(const ReactionNetwork::Tables& network, double most_individuals)
    : tables(network),
      limit(std::min(most_individuals, 1e15)),
      cells(network.factors.cells()),
      firings(network.reactions.size()) {}

void Mixture::load(std::span<const double> inputs) {
  if (inputs.size() < tables.inputs) throw std::logic_error("a path was given too few inputs");
  individuals = 0;
  for (std::size_t i = 0; i < tables.inputs; ++i) {
    cells[i] = inputs[i];
    if (i >= tables.variables) continue;
    if (!(cells[i] >= 0) || cells[i] != std::floor(cells[i])) {
      throw std::logic_error("counts must be whole and not negative");
    }
    individuals += cells[i];
  }
  for (std::size_t i = 0; i < tables.totals.size(); ++i) {
    double& total = cells[tables.inputs + i] = tables.totals[i].constant;
    for (const auto& [variable, weight] : tables.totals[i].weights)
      total += weight * cells[variable];
  }
}

void Mixture::compute(const Update& update, double when) {
  if (tables.time) cells[*tables.time] = when;
  expression::run(update.instructions, cells.data());
}

bool Mixture::check(std::span<const Rate> rates) {
  for (const Rate& rate : rates) {
    const double value = rate.in(cells.data());
    if (is_valid_rate(value)) continue;
    faulty = true;
    fault = {value < 0           ? Fault::Kind::negative_rate
             : std::isnan(value) ? Fault::Kind::undefined_rate
                                 : Fault::Kind::infinite_rate,
             rate.reaction, 0, time, value};
    return false;
  }
  return true;
}

bool Mixture::check_all() {
  compute(tables.after_anything, time);
  return check(tables.after_anything.rates) && check(tables.after_anything.timed_rates);
}

// Takes back an event that left a class below zero.
bool Mixture::refuse(const Reaction& reaction) {
  faulty = true;
  fault = {Fault::Kind::empty_class, reaction.rate.reaction, 0, time};
  for (const Reaction::Change& change : reaction.changes) {
    if (cells[change.cell] < change.least) fault.variable = change.cell;
    cells[change.cell] -= change.amount;
  }
  compute(tables.after_anything, time);
  fault.rate = reaction.rate.in(cells.data());
  return false;
}

void Mixture::state(Archive& archive) {
  archive(cells, firings, individuals, time, faulty, fault.kind, fault.reaction, fault.variable,
          fault.time, fault.rate);
}

}  // namespace bracon::reactions
