#include "reactions/factors.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>

namespace bracon::reactions {
namespace {

using expression::Graph;
using expression::Node;
using expression::Operation;
using expression::Term;

// For each node that is a total, the sum of the sizes of its weights; infinite for the others.
std::vector<double> total_weights(const Graph& graph, std::size_t variables) {
  std::vector<double> weight(graph.size(), HUGE_VAL);
  for (Node node = 0; node < graph.size(); ++node) {
    const Term& term = graph[node];
    const auto [a, b, c] = term.arguments;
    if (term.operation == Operation::input && a < variables) {
      weight[node] = 1;
    } else if (term.operation == Operation::constant) {
      if (term.value == std::floor(term.value) && std::abs(term.value) <= 1e15) weight[node] = 0;
    } else if (term.operation == Operation::add || term.operation == Operation::subtract) {
      weight[node] = weight[a] + weight[b];
    } else if (term.operation == Operation::multiply && weight[a] + weight[b] < HUGE_VAL) {
      if (const auto factor = graph.constant_value(a)) weight[node] = std::abs(*factor) * weight[b];
      if (const auto factor = graph.constant_value(b)) weight[node] = std::abs(*factor) * weight[a];
    }
    if (weight[node] > 1e6) weight[node] = HUGE_VAL;
  }
  return weight;
}

// `terms` are all that the last of them needs.
Total total_of(const Graph& graph, const std::vector<Node>& terms) {
  Total total;
  std::unordered_map<Node, double> weights{{terms.back(), 1}};
  for (std::size_t i = terms.size(); i-- > 0;) {
    const double weight = weights[terms[i]];
    const Term& term = graph[terms[i]];
    const auto [a, b, c] = term.arguments;
    if (term.operation == Operation::input) {
      total.weights.push_back({a, weight});
    } else if (term.operation == Operation::constant) {
      total.constant += weight * term.value;
    } else if (term.operation == Operation::multiply) {
      const bool first_is_factor = graph.constant_value(a).has_value();
      weights[first_is_factor ? b : a] += weight * graph[first_is_factor ? a : b].value;
    } else {
      weights[a] += weight;
      weights[b] += term.operation == Operation::add ? weight : -weight;
    }
  }
  return total;
}

class Factoring {
 public:
  Factoring(const expression::Program& rates, std::size_t variables)
      : old_(rates.graph()), inputs_(rates.inputs()), variables_(variables) {
    copy_with_totals(rates.nodes());
    for (const Node rate : rates.nodes()) add_factors(rate);
  }

  FactoredRates result() { return {totals_, {graph_, outputs_, inputs_ + totals_.size()}}; }

 private:
  void copy_with_totals(const std::vector<Node>& rates) {
    const std::vector<double> weight = total_weights(old_, variables_);
    const auto is_sum = [&](Node node) {
      return weight[node] < HUGE_VAL && (old_[node].operation == Operation::add ||
                                         old_[node].operation == Operation::subtract);
    };
    // Downwards, so that only the outermost sums are reached.
    std::vector<bool> reached(old_.size());
    std::vector<std::optional<std::size_t>> total(old_.size());
    for (const Node rate : rates) reached[rate] = true;
    std::size_t work = 0;
    for (Node node = old_.size(); node-- > 0;) {
      if (!reached[node]) continue;
      if (is_sum(node) && work < most_work) {
        const std::vector<Node> terms = old_.needed_for({&node, 1});
        work += terms.size();
        total[node] = inputs_ + totals_.size();
        totals_.push_back(total_of(old_, terms));
        continue;
      }
      const Term& term = old_[node];
      for (int k = 0; k < arity(term.operation); ++k) reached[term.arguments[k]] = true;
    }

    new_.resize(old_.size());
    reads_counts_.resize(old_.size());
    for (Node node = 0; node < old_.size(); ++node) {
      if (reached[node]) copy(node, total[node]);
    }
  }

  void copy(Node node, std::optional<std::size_t> total) {
    const Term& term = old_[node];
    const auto [a, b, c] = term.arguments;
    if (total || term.operation == Operation::input) {
      new_[node] = graph_.input(total.value_or(a));
      reads_counts_[node] = total || a < variables_;
    } else if (term.operation == Operation::constant) {
      new_[node] = graph_.constant(term.value);
    } else {
      new_[node] = graph_.apply(term.operation, new_[a], new_[b], new_[c]);
      reads_counts_[node] = reads_counts_[a] || reads_counts_[b] || reads_counts_[c];
    }
  }

  // The rate becomes (its other factors / its divisors) * one factor * another.
  void add_factors(Node rate) {
    constexpr std::size_t most_factors = 12;
    std::vector<Node> factors{rate};
    std::vector<Node> divisors;
    for (std::size_t i = 0;
         i < factors.size() && factors.size() + divisors.size() < most_factors;) {
      const Term& term = old_[factors[i]];
      if (reads_counts_[factors[i]] &&
          (term.operation == Operation::multiply || term.operation == Operation::divide)) {
        factors[i] = term.arguments[0];
        (term.operation == Operation::multiply ? factors : divisors).push_back(term.arguments[1]);
      } else {
        ++i;
      }
    }
    const auto steady = [this](Node node) { return !reads_counts_[node]; };
    std::stable_partition(factors.begin(), factors.end(), steady);
    std::stable_partition(divisors.begin(), divisors.end(), steady);

    std::array<Node, 3> parts;
    parts.fill(graph_.constant(1));
    for (std::size_t k = 2; k > 0 && !factors.empty() && !steady(factors.back()); --k) {
      parts[k] = new_[factors.back()];
      factors.pop_back();
    }
    for (const Node factor : factors) {
      parts[0] = graph_.apply(Operation::multiply, parts[0], new_[factor]);
    }
    for (const Node divisor : divisors) {
      parts[0] = graph_.apply(Operation::divide, parts[0], new_[divisor]);
    }
    outputs_.insert(outputs_.end(), parts.begin(), parts.end());
  }

  /// Sums that build on each other could take quadratic time. Past this, they stay as written.
  static constexpr std::size_t most_work = 2'000'000;

  const Graph& old_;
  std::size_t inputs_;
  std::size_t variables_;
  Graph graph_;
  std::vector<Node> new_;           ///< for each old node
  std::vector<bool> reads_counts_;  ///< each old node
  std::vector<Total> totals_;
  std::vector<Node> outputs_;
};

}  // namespace

FactoredRates factored(const expression::Program& rates, std::size_t variables) {
  return Factoring(rates, variables).result();
}

}  // namespace bracon::reactions
