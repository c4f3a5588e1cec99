#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "bracon/dynamics/dual.hpp"
#include "bracon/expression/graph.hpp"

namespace bracon::expression {

/// A value lies in [low, high], if it is a number at all.
struct Bounds {
  double low;
  double high;

  constexpr Bounds(double value = 0) : low(value), high(value) {}
  constexpr Bounds(double least, double most) : low(least), high(most) {}
};

/// Its result and arguments are cells: a Program's inputs, then its constants, then the rest.
struct Instruction {
  Operation operation;
  std::uint32_t result;
  std::array<std::uint32_t, 3> arguments;
};

/// Computes `instructions` in place. Plain numbers, the values of dual ones and batches all get
/// the same bits, on every processor.
void run(std::span<const Instruction> instructions, double* cells);
void run(std::span<const Instruction> instructions, Dual* cells);
void run(std::span<const Instruction> instructions, Bounds* cells);

/// Some nodes of a Graph, ready to be evaluated. It never changes, and threads may share it.
class Program {
 public:
  Program() = default;
  /// Inputs that are `fixed`, as a scenario's parameters are, become constants and are folded.
  /// The others must have numbers below `inputs`.
  Program(const Graph& graph, std::span<const Node> outputs, std::size_t inputs,
          const std::map<std::size_t, double>& fixed = {});

  std::size_t inputs() const { return inputs_; }
  std::size_t outputs() const { return nodes_.size(); }

  /// All outputs. `Rule::on_spans(program)` makes a Rule of these.
  void operator()(std::span<const double> in, std::span<double> out) const;
  void operator()(std::span<const Dual> in, std::span<Dual> out) const;
  void operator()(std::span<const Bounds> in, std::span<Bounds> out) const;

  /// What is left of the graph after folding, and the outputs in it.
  const Graph& graph() const { return graph_; }
  const std::vector<Node>& nodes() const { return nodes_; }

  // For a caller that keeps the cells, and computes only what a change touches.

  /// With the constants in place.
  const std::vector<double>& cells() const { return cells_; }
  std::uint32_t cell_of(std::size_t output) const { return output_cells_[output]; }
  const std::vector<Instruction>& instructions() const { return instructions_; }

  struct Update {
    std::vector<Instruction> instructions;
    std::vector<std::uint32_t> outputs;  ///< those that may have changed, in rising order
  };
  /// What must be computed again when these inputs change. It takes time in proportion to that.
  Update update_after(std::span<const std::uint32_t> inputs) const;

 private:
  void lay_out_cells();
  template <class Number>
  void evaluate(std::span<const Number> in, std::span<Number> out) const;

  std::size_t inputs_ = 0;
  Graph graph_;
  std::vector<Node> nodes_;
  std::vector<double> cells_;
  std::vector<std::uint32_t> output_cells_;
  std::vector<Instruction> instructions_;
  std::vector<std::vector<std::uint32_t>> readers_;     ///< of each cell: instructions
  std::vector<std::vector<std::uint32_t>> outputs_in_;  ///< each cell
};

}  // namespace bracon::expression
