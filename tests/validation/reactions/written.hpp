#pragma once

#include <gtest/gtest.h>
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "bracon/expression/rule.hpp"
#include "bracon/expression/scope.hpp"
#include "bracon/reactions/path.hpp"

namespace bracon {

using Amounts = std::vector<double>;
using Method = ReactionPath::Method;
using Progress = ReactionPath::Progress;

/// Rules over classes with these names. Two more inputs follow: the time, and a parameter `p`.
struct Written {
  Written(const std::vector<std::string>& names, const std::vector<std::string>& rules)
      : rates(compiled(names, rules)), network(rates, changes, names.size(), names.size()) {}

  ReactionPath start(Amounts inputs, std::uint64_t replicate, Method method = Method::exact,
                     double limit = 1e15) const {
    inputs.resize(rates.inputs());
    return {network, inputs, method, limit, Stream(17)[replicate]};
  }

  /// One class at `until`, in each replicate.
  Amounts sample(const Amounts& initial, double until, std::size_t variable, int replicates,
                 Method method = Method::exact, std::uint64_t steps = 100'000'000) const {
    Amounts values;
    for (int replicate = 0; replicate < replicates; ++replicate) {
      ReactionPath path = start(initial, replicate + (method == Method::exact ? 0 : 1e6), method);
      EXPECT_EQ(path.advance(until, steps), Progress::arrived);
      values.push_back(path.now()[variable]);
    }
    return values;
  }

  std::vector<std::vector<ReactionNetwork::Change>> changes;
  expression::Program rates;
  ReactionNetwork network;

 private:
  expression::Program compiled(const std::vector<std::string>& names,
                               const std::vector<std::string>& rules) {
    expression::Graph graph;
    expression::Scope scope(graph);
    for (std::size_t i = 0; i < names.size(); ++i) scope.declare(names[i], graph.input(i));
    scope.declare("t", graph.input(names.size()));
    scope.declare("p", graph.input(names.size() + 1));
    std::vector<expression::Node> nodes;
    for (const std::string& text : rules) {
      const expression::WrittenRule rule = expression::parse_rule({text});
      nodes.push_back(scope.compile(*rule.at));
      changes.emplace_back();
      for (const auto* side : {&rule.left, &rule.right}) {
        for (const auto& member : *side) {
          const double factor = member.factor ? member.factor->number : 1;
          changes.back().push_back({graph[scope.compile(member.name)].arguments[0],
                                    side == &rule.left ? -factor : factor});
        }
      }
    }
    return {graph, nodes, names.size() + 2};
  }
};

/// With their standard errors.
struct Moments {
  explicit Moments(const Amounts& values) {
    const auto n = static_cast<double>(values.size());
    double fourth = 0;
    for (const double value : values) mean += value / n;
    for (const double value : values) {
      variance += std::pow(value - mean, 2) / (n - 1);
      fourth += std::pow(value - mean, 4) / n;
    }
    mean_error = std::sqrt(variance / n);
    variance_error = std::sqrt((fourth - variance * variance) / n);
  }

  double mean = 0;
  double variance = 0;
  double mean_error;
  double variance_error;
};

/// To 4 standard errors, and a share `bias` of the mean.
inline void expect_moments(const Amounts& values, double mean, double variance, double bias = 0) {
  const Moments found(values);
  EXPECT_NEAR(found.mean, mean, 4 * found.mean_error + bias * mean);
  EXPECT_NEAR(found.variance, variance, 4 * found.variance_error);
}

inline void expect_share_of_zeros(const Amounts& values, double share) {
  const auto n = static_cast<double>(values.size());
  EXPECT_NEAR(std::count(values.begin(), values.end(), 0) / n, share,
              4 * std::sqrt(share * (1 - share) / n));
}

inline Amounts counts_of(std::span<const double> values) { return {values.begin(), values.end()}; }

}  // namespace bracon
