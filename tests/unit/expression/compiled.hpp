#pragma once

#include <bit>
#include <cmath>
#include <string>
#include <vector>

#include "bracon/expression/program.hpp"
#include "bracon/expression/scope.hpp"

namespace bracon::expression {

/// A scope in which `names` are the inputs, in that order.
struct Names {
  explicit Names(const std::vector<std::string>& names = {"x", "y", "z"}) : inputs(names.size()) {
    for (std::size_t i = 0; i < inputs; ++i) scope.declare(names[i], graph.input(i));
  }

  Node node(const std::string& text) { return scope.compile(parse_expression({text})); }

  Program program(const std::vector<std::string>& texts,
                  const std::map<std::size_t, double>& fixed = {}) {
    std::vector<Node> nodes;
    nodes.reserve(texts.size());
    for (const std::string& text : texts) nodes.push_back(node(text));
    return {graph, nodes, inputs, fixed};
  }

  std::size_t inputs;
  Graph graph;
  Scope scope{graph};
};

template <class Number>
Number first_output(const Program& program, const std::vector<Number>& inputs) {
  std::vector<Number> outputs(program.outputs());
  program(inputs, outputs);
  return outputs[0];
}

inline double value_of(const std::string& text, const std::vector<double>& xyz = {0, 0, 0}) {
  return first_output(Names().program({text}), xyz);
}

/// Any NaN is like any other.
inline bool same_bits(double a, double b) {
  return (std::isnan(a) && std::isnan(b)) ||
         std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
}

}  // namespace bracon::expression
