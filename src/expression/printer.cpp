#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "bracon/expression/rule.hpp"
#include "expression/operators.hpp"

namespace bracon::expression {
namespace {

const Operator& operator_for(Operation operation) {
  return *std::find_if(std::begin(operators), std::end(operators),
                       [=](const Operator& each) { return each.operation == operation; });
}

Level level_of(const Expression& expression) {
  if (!expression.operations.empty()) return operator_for(expression.operations[0]).level;
  return std::signbit(expression.number) ? Level::sign : Level::operand;
}

// In brackets if it binds less tightly than `least`.
std::string text_within(const Expression& expression, Level least) {
  return level_of(expression) < least ? "(" + to_text(expression) + ")" : to_text(expression);
}

std::string text_of_chain(const Expression& chain) {
  const Level level = level_of(chain);
  if (level == Level::power) {
    return text_within(chain.arguments[0], Level::operand) + "^" +
           text_within(chain.arguments[1], Level::sign);
  }
  std::string text =
      text_within(chain.arguments[0], level == Level::comparison ? tighter(level) : level);
  for (std::size_t i = 0; i < chain.operations.size(); ++i) {
    text += fmt::format(" {} {}", operator_for(chain.operations[i]).text,
                        text_within(chain.arguments[i + 1], tighter(level)));
  }
  return text;
}

std::string text_of_side(const std::vector<WrittenRule::Member>& side) {
  std::string text;
  for (const WrittenRule::Member& member : side) {
    if (!text.empty()) text += " + ";
    if (member.factor) text += text_within(*member.factor, Level::product) + " * ";
    text += member.name.name;
    if (member.by) text += " by " + member.by->name;
  }
  return side.empty() ? "nothing" : text;
}

}  // namespace

std::string to_text(const Expression& expression) {
  switch (expression.kind) {
    case Expression::Kind::number: return fmt::format("{}", expression.number);
    case Expression::Kind::name: return expression.name;
    case Expression::Kind::prefix:
      return (expression.operations[0] == Operation::negate ? "-" : "not ") +
             text_within(expression.arguments[0], level_of(expression));
    case Expression::Kind::chain: return text_of_chain(expression);
    case Expression::Kind::call: break;
  }
  std::string arguments;
  for (const Expression& argument : expression.arguments) {
    arguments += (arguments.empty() ? "" : ", ") + to_text(argument);
  }
  return expression.name + "(" + arguments + ")";
}

std::string to_text(const WrittenRule& rule) {
  std::string text;
  if (rule.update) {
    if (rule.update->owner) text = rule.update->owner->name + ": ";
    text += rule.update->name.name + " = " + to_text(rule.update->value);
  } else {
    text = text_of_side(rule.left) + " -> " + text_of_side(rule.right);
  }
  const auto add = [&text](const char* word, const std::optional<Expression>& clause) {
    if (clause) text += fmt::format(" {} {}", word, to_text(*clause));
  };
  add("if", rule.condition);
  add("at", rule.at);
  add("on", rule.on);
  add("every", rule.every);
  add("from", rule.from);
  add("as", rule.as);
  return text;
}

}  // namespace bracon::expression
