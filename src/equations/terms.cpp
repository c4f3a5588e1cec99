#include "equations/terms.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "bracon/core/text.hpp"

namespace bracon::equations {

using expression::Operation;
using expression::Scope;

Expression expression_under(const Parameters& values, const std::string& key) {
  return expression::parse_expression({values.text(key), key});
}

Terms::Terms(Definition& definition, const Parameters& values,
             const std::vector<std::string>& defined)
    : definition_(definition),
      values_(values),
      scope_(definition.graph),
      at_start_(definition.graph) {
  for (const std::string& key : defined) {
    defined_.emplace_back(key.substr(key.find('.') + 1), expression_under(values, key));
  }
  declare_common(scope_);
  declare_common(at_start_);
  for (std::size_t i = 0; i < definition.variables.size(); ++i) {
    inputs_[definition.variables[i]] = i;
    scope_.declare(definition.variables[i], graph().input(i));
  }
  for (std::size_t i = 0; i < definition.counters.size(); ++i) {
    scope_.declare(definition.counters[i], graph().input(definition.count_input(i)));
    at_start_.declare(definition.counters[i], graph().constant(0));
  }
  scope_.declare("t", graph().input(definition.time_input()));
  at_start_.declare("t", graph().constant(0));
  scope_.add_function("delay", 2, 2, "delay(N, T)",
                      [this](const Expression& call, Scope& /*scope*/) { return delayed(call); });
  at_start_.add_function("delay", 2, 2, "delay(N, T)", [](const Expression& call, Scope& scope) {
    return scope.compile(call.arguments[0]);
  });
}

void Terms::declare_common(Scope& scope) {
  for (std::size_t i = 0; i < definition_.keys.size(); ++i) {
    const std::string& key = definition_.keys[i];
    if (!key.starts_with("parameters.")) continue;
    const std::string name = key.substr(key.find('.') + 1);
    inputs_[name] = definition_.key_input(i);
    scope.declare(name, graph().input(definition_.key_input(i)));
  }
  for (const auto& [name, expression] : defined_) scope.define(name, expression);
  scope.advise_on_unknown_names("give it a value under [parameters] or [initial]");
  scope.add_function("chance", 1, 1, "chance(p)", [](const Expression& call, Scope&) -> Node {
    call.fail(
        "chance() can only be a condition of an event that moves individuals, as in \"S -> R if "
        "chance(0.4) on 45\"; in a rate, multiply by the probability");
  });
}

bool Terms::reads_counts(Node node) const {
  return definition_.reads(node, definition_.count_input(0), definition_.infections_input());
}

bool Terms::reads_changing(Node node) const {
  if (changing_.empty()) return false;
  const std::vector<std::size_t> read = definition_.graph.inputs_of(node);
  return std::any_of(read.begin(), read.end(), [&](auto i) { return changing_.contains(i); });
}

Node Terms::rate(const Expression& expression) {
  const Node node = scope_.compile(expression);
  if (reads_counts(node)) {
    expression.fail(
        "what `as` counts starts again at each record, so only [observe] can use it; for a running "
        "total, add a variable to the right side of the rule");
  }
  return node;
}

Node Terms::present(const Expression& expression) {
  rate(expression);
  return observation(expression);
}

Node Terms::observation(const Expression& expression) {
  const Node node = scope_.compile(expression);
  if (definition_.reads_past(node))
    expression.fail("only a rate can use delay(); use the present state");
  return node;
}

Node Terms::constant(const Expression& expression, const std::string& what) {
  const Node node = scope_.compile(expression);
  if (definition_.reads(node, 0, definition_.key_input(0)) || definition_.reads_past(node)) {
    expression.fail(what + " cannot change during a run; use only numbers and parameters");
  }
  if (reads_changing(node)) {
    expression.fail(what + " cannot change during a run; use a parameter that no event sets");
  }
  return node;
}

Node Terms::delayed(const Expression& call) {
  if (definition_.form == Form::map) {
    call.fail("a map has no delay(); keep the last generation in a variable, as in old = \"N\"");
  }
  const Node lag = constant(call.arguments[1], "a delay");
  const Node now = scope_.compile(call.arguments[0]);
  if (definition_.reads_past(now))
    call.fail("a delay cannot hold another; add the two times together");
  if (reads_changing(now)) {
    call.arguments[0].fail(
        "the past of a parameter that an event sets is not kept; in its place write "
        "ifelse(t < T, before, after)");
  }
  std::vector<Node>& delays = definition_.delays;
  const auto delay =
      static_cast<std::size_t>(std::find(delays.begin(), delays.end(), lag) - delays.begin());
  constexpr std::size_t most_delays = 32;
  if (delay == most_delays) {
    call.fail(fmt::format("a model may have {} different delays at most", most_delays));
  }
  if (delay == delays.size()) delays.push_back(lag);
  return substituted(graph(), std::span(&now, 1), graph(), [&](std::size_t input) {
    if (input > definition_.time_input()) return graph().input(input);
    if (input == definition_.time_input()) {
      return graph().apply(Operation::subtract, graph().input(input), lag);
    }
    const auto [found, is_new] = lagged_.try_emplace({input, delay});
    if (is_new) {
      found->second = graph().input(definition_.inputs());
      definition_.lagged.push_back({input, delay});
    }
    return found->second;
  })[0];
}

std::vector<Node> Terms::initial_values() {
  const std::vector<std::string>& keys = definition_.keys;
  std::map<std::string, Node> numbers;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i].starts_with("initial.")) numbers[keys[i]] = graph().input(definition_.key_input(i));
  }
  for (const std::string& name : definition_.variables) {
    if (const auto number = numbers.find("initial." + name); number != numbers.end()) {
      at_start_.declare(name, number->second);
    } else {
      at_start_.define(name, expression_under(values_, "initial." + name));
    }
  }
  std::vector<Node> nodes;
  nodes.reserve(definition_.variables.size());
  for (const std::string& name : definition_.variables) {
    nodes.push_back(at_start_.compile(expression::parse_expression({name, "initial." + name})));
  }
  return nodes;
}

std::size_t Terms::variable(const Expression& name) const {
  const auto found = inputs_.find(name.name);
  if (found != inputs_.end() && found->second < definition_.time_input()) return found->second;
  const bool is_defined = std::any_of(defined_.begin(), defined_.end(),
                                      [&](const auto& each) { return each.first == name.name; });
  if (found != inputs_.end() || is_defined) {
    name.fail(fmt::format("{} is {}, and only the variables under [initial] can change so",
                          name.name, is_defined ? "an expression" : "a parameter"));
  }
  const std::string guess = did_you_mean(name.name, definition_.variables);
  name.fail(fmt::format("{0} has no initial value; add {0} = 0 under [initial]{1}", name.name,
                        guess.empty() ? "" : ", or" + guess.substr(1)));
}

std::size_t Terms::assignable(const Expression& name) const {
  if (const auto found = inputs_.find(name.name); found != inputs_.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(inputs_.size());
  for (const auto& each : inputs_) names.push_back(each.first);
  name.fail(fmt::format("an event can set a variable or a parameter, and {} is neither{}",
                        name.name, did_you_mean(name.name, names)));
}

bool Terms::used(const std::string& name) const {
  return scope_.used(name) || at_start_.used(name);
}

}  // namespace bracon::equations
