#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "bracon/expression/operation.hpp"

namespace bracon::expression {

/// A term's number in its Graph. Its arguments have lower numbers.
using Node = std::uint32_t;

struct Term {
  Operation operation = Operation::constant;
  std::array<Node, 3> arguments{};  ///< the unused repeat the first; an input has its number here
  double value = 0;                 ///< of a constant
};

/// Arithmetic on numbered inputs. Equal terms are one node and constants are folded, both only in
/// ways that change no bit of a result.
class Graph {
 public:
  Node constant(double value);
  Node input(std::size_t number);
  Node apply(Operation operation, Node a, Node b = 0, Node c = 0);

  std::size_t size() const { return terms_.size(); }
  const Term& operator[](Node node) const { return terms_[node]; }
  std::optional<double> constant_value(Node node) const;

  /// All that `nodes` are computed from, themselves included, in rising order.
  std::vector<Node> needed_for(std::span<const Node> nodes) const;
  /// The numbers of the inputs that `node` reads, in rising order.
  std::vector<std::size_t> inputs_of(Node node) const;

 private:
  struct Hash {
    std::size_t operator()(const Term& term) const;
  };
  struct Same {
    bool operator()(const Term& a, const Term& b) const;
  };

  Node intern(const Term& term);
  std::optional<Node> simplified(Operation operation, Node a, Node b, Node c);

  std::vector<Term> terms_;
  std::unordered_map<Term, Node, Hash, Same> known_;
};

}  // namespace bracon::expression
