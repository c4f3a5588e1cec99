#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "bracon/expression/scope.hpp"
#include "bracon/model/parameter.hpp"
#include "equations/definition.hpp"

namespace bracon::equations {

using expression::Expression;

/// Compiles expressions into a Definition's graph, and holds each to what it may read. All members
/// throw expression::Mistake.
class Terms {
 public:
  /// The definition has its names, and `values` the texts under [define] and [observe].
  Terms(Definition& definition, const Parameters& values, const std::vector<std::string>& defined);
  Terms(const Terms&) = delete;
  Terms& operator=(const Terms&) = delete;

  /// Tells that an event changes this parameter, before anything is compiled.
  void note_change(std::size_t input) { changing_.insert(input); }

  /// A rate, or a law.
  Node rate(const Expression& expression);
  /// Of the state and the time, in an event.
  Node present(const Expression& expression);
  Node observation(const Expression& expression);
  /// Of parameters that never change. `what` starts the message: "a delay".
  Node constant(const Expression& expression, const std::string& what);
  /// Checks a definition that nothing uses.
  void check(const Expression& expression) { scope_.compile(expression); }
  /// In the order of the variables. They may be expressions of parameters and of each other.
  std::vector<Node> initial_values();

  std::size_t variable(const Expression& name) const;
  /// The input of a variable or a parameter.
  std::size_t assignable(const Expression& name) const;
  bool used(const std::string& name) const;

  expression::Graph& graph() { return definition_.graph; }

 private:
  void declare_common(expression::Scope& scope);
  Node delayed(const Expression& call);
  bool reads_counts(Node node) const;
  bool reads_changing(Node node) const;

  Definition& definition_;
  const Parameters& values_;
  std::map<std::string, std::size_t> inputs_;  ///< of variables and parameters
  std::vector<std::pair<std::string, Expression>> defined_;
  std::set<std::size_t> changing_;
  std::map<std::pair<std::size_t, std::size_t>, Node> lagged_;
  expression::Scope scope_;
  expression::Scope at_start_;
};

/// The text of a key, parsed.
Expression expression_under(const Parameters& values, const std::string& key);

}  // namespace bracon::equations
