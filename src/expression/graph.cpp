#include "bracon/expression/graph.hpp"

#include <algorithm>
#include <bit>
#include <unordered_set>

#include "expression/arithmetic.hpp"

namespace bracon::expression {

std::size_t Graph::Hash::operator()(const Term& term) const {
  auto hash = std::bit_cast<std::uint64_t>(term.value) + static_cast<std::uint64_t>(term.operation);
  for (const Node argument : term.arguments) {
    hash = (hash ^ hash >> 32U) * 0x9E3779B97F4A7C15 + argument;
  }
  return hash;
}

bool Graph::Same::operator()(const Term& a, const Term& b) const {
  return a.operation == b.operation && a.arguments == b.arguments &&
         std::bit_cast<std::uint64_t>(a.value) == std::bit_cast<std::uint64_t>(b.value);
}

Node Graph::intern(const Term& term) {
  const auto [entry, is_new] = known_.try_emplace(term, static_cast<Node>(terms_.size()));
  if (is_new) terms_.push_back(term);
  return entry->second;
}

Node Graph::constant(double value) { return intern({Operation::constant, {}, value}); }

Node Graph::input(std::size_t number) {
  return intern({Operation::input, {static_cast<Node>(number)}});
}

std::optional<double> Graph::constant_value(Node node) const {
  if (terms_[node].operation != Operation::constant) return std::nullopt;
  return terms_[node].value;
}

Node Graph::apply(Operation operation, Node a, Node b, Node c) {
  if (arity(operation) < 3) c = a;
  if (arity(operation) < 2) b = a;
  if (constant_value(a) && constant_value(b) && constant_value(c)) {
    return constant(compute(operation, terms_[a].value, terms_[b].value, terms_[c].value));
  }
  if (const std::optional<Node> simpler = simplified(operation, a, b, c)) return *simpler;
  if ((operation == Operation::add || operation == Operation::multiply) && b < a) std::swap(a, b);
  return intern({operation, {a, b, arity(operation) < 3 ? a : c}});
}

// 0 * x is not among these, as x may be NaN.
std::optional<Node> Graph::simplified(Operation operation, Node a, Node b, Node c) {
  const std::optional<double> left = constant_value(a);
  const std::optional<double> right = constant_value(b);
  if (operation == Operation::multiply && left == 1) return b;
  if (right == 1 && (operation == Operation::multiply || operation == Operation::divide ||
                     operation == Operation::power)) {
    return a;
  }
  if (operation == Operation::ifelse && left) return std::isnan(*left) ? a : *left == 0 ? c : b;
  if (operation != Operation::power) return std::nullopt;
  // The function `power` makes the same exceptions.
  if (right == 0.5) return apply(Operation::sqrt, a);
  if (right == -1) return apply(Operation::divide, constant(1), a);
  if (right != 2 && right != 3 && right != 4) return std::nullopt;
  const Node square = apply(Operation::multiply, a, a);
  return right == 2 ? square : apply(Operation::multiply, square, right == 3 ? a : square);
}

std::vector<Node> Graph::needed_for(std::span<const Node> nodes) const {
  std::vector<Node> needed;
  std::unordered_set<Node> seen;
  const auto need = [&](Node node) {
    if (seen.insert(node).second) needed.push_back(node);
  };
  for (const Node node : nodes) need(node);
  for (std::size_t done = 0; done < needed.size();) {
    const Term& term = terms_[needed[done++]];
    for (int k = 0; k < arity(term.operation); ++k) need(term.arguments[k]);
  }
  std::sort(needed.begin(), needed.end());
  return needed;
}

std::vector<std::size_t> Graph::inputs_of(Node node) const {
  std::vector<std::size_t> inputs;
  for (const Node each : needed_for({&node, 1})) {
    if (terms_[each].operation == Operation::input) inputs.push_back(terms_[each].arguments[0]);
  }
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

}  // namespace bracon::expression
