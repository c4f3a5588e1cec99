#include "expression/parser.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "bracon/core/text.hpp"

namespace bracon::expression {

Parser::Parser(const Source& source)
    : source_(std::make_shared<const Source>(source)), tokens_(tokens_of(source)) {}

const Token& Parser::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

bool Parser::take(std::string_view text) {
  const bool found = peek().text == text;
  if (found) ++next_;
  return found;
}

Expression Parser::started(Expression::Kind kind, Place place) const {
  return {.kind = kind, .source = source_, .place = place};
}

std::string_view Parser::written(const Token& token) const {
  return std::string_view(source_->text)
      .substr(token.place.begin, token.place.end - token.place.begin);
}

const Operator* Parser::next_operator(Level level) const {
  for (const Operator& candidate : operators) {
    if (candidate.level == level && candidate.text == peek().text) return &candidate;
  }
  return nullptr;
}

Expression Parser::expression(Level level) {
  if (level == Level::denial || level == Level::sign) return prefixed(level);
  return level == Level::power ? power() : chain(level);
}

Expression Parser::nested(Level level) {
  if (++depth_ > deepest_nesting) {
    fail(fmt::format("this is nested deeper than the limit of {}; name parts of it in [define]",
                     deepest_nesting));
  }
  Expression inner = expression(level);
  --depth_;
  return inner;
}

Expression Parser::chain(Level level) {
  Expression first = expression(tighter(level));
  if (next_operator(level) == nullptr) return first;
  Expression all = started(Expression::Kind::chain, first.place);
  all.arguments.push_back(std::move(first));
  while (const Operator* link = next_operator(level)) {
    if (level == Level::comparison && !all.operations.empty()) {
      fail("comparisons do not chain; write a < x and x < b");
    }
    ++next_;
    all.operations.push_back(link->operation);
    all.arguments.push_back(expression(tighter(level)));
  }
  all.place.end = all.arguments.back().place.end;
  return all;
}

Expression Parser::prefixed(Level level) {
  if (level == Level::sign && take("+")) return nested(level);
  const Operator* prefix = next_operator(level);
  if (prefix == nullptr) return expression(tighter(level));
  Expression whole = started(Expression::Kind::prefix, tokens_[next_++].place);
  whole.operations.push_back(prefix->operation);
  whole.arguments.push_back(nested(level));
  whole.place.end = whole.arguments[0].place.end;
  return whole;
}

Expression Parser::power() {
  Expression base = operand();
  Expression exponent;
  if (peek().kind == Token::Kind::superscript) {
    exponent = started(Expression::Kind::number, peek().place);
    exponent.number = tokens_[next_++].number;
  } else if (take("^")) {
    exponent = nested(Level::sign);
  } else {
    return base;
  }
  Expression whole = started(Expression::Kind::chain, {base.place.begin, exponent.place.end});
  whole.operations.push_back(Operation::power);
  whole.arguments.push_back(std::move(base));
  whole.arguments.push_back(std::move(exponent));
  return whole;
}

Expression Parser::operand() {
  const Token& token = peek();
  if (token.kind == Token::Kind::number) {
    Expression number = started(Expression::Kind::number, token.place);
    number.number = tokens_[next_++].number;
    return number;
  }
  if (token.kind == Token::Kind::name && !is_reserved(token.text)) {
    return peek(1).text == "(" ? call() : name("a name");
  }
  if (!take("(")) refuse_operand();
  Expression inner = nested(Level::either);
  close_bracket(token.place);
  inner.place = {token.place.begin, tokens_[next_ - 1].place.end};
  return inner;
}

Expression Parser::name(std::string_view wanted) {
  if (peek().kind != Token::Kind::name || is_reserved(peek().text)) {
    fail(fmt::format("{} must stand here", wanted));
  }
  Expression named = started(Expression::Kind::name, peek().place);
  named.name = tokens_[next_++].text;
  return named;
}

Expression Parser::call() {
  Expression whole = name("a function");
  whole.kind = Expression::Kind::call;
  const Place opening = tokens_[next_++].place;
  if (peek().text != ")" && peek().kind != Token::Kind::end) {
    do {
      whole.arguments.push_back(nested(Level::either));
    } while (take(","));
  }
  close_bracket(opening);
  whole.place.end = tokens_[next_ - 1].place.end;
  return whole;
}

void Parser::close_bracket(Place opening) {
  if (take(")")) return;
  std::size_t open = 1;
  for (std::size_t i = next_; i < tokens_.size() && open > 0; ++i) {
    if (tokens_[i].text == "(") ++open;
    if (tokens_[i].text == ")") --open;
  }
  if (open > 0) throw Mistake(*source_, opening, "this bracket is never closed; add a \")\"");
  refuse_continuation();
}

void Parser::fail(const std::string& cause) const { throw Mistake(*source_, peek().place, cause); }

void Parser::refuse_operand() const {
  if (tokens_.size() == 1) fail("this is empty; write a number or an expression");
  if (peek().text == "not") fail("here \"not\" needs brackets: (not x)");
  if (peek().text == "nothing") fail("\"nothing\" stands alone on its side of an arrow");
  const bool first = next_ == 0;
  fail(fmt::format("a number, a name or a bracket is missing {} {}", first ? "before" : "after",
                   in_quotes(written(tokens_[first ? 0 : next_ - 1]))));
}

void Parser::refuse_continuation() const {
  const Token& token = peek();
  const Token& last = tokens_[next_ - 1];
  if (token.text == ")") fail("this bracket closes nothing; remove it, or add a \"(\"");
  if (token.text == "=") fail("\"=\" cannot stand inside an expression; compare with \"==\"");
  if (token.text == "->")
    fail(
        "an arrow cannot stand inside an expression; write \"at\" and then "
        "the rate after the two sides of a rule");
  if (token.text == ",") {
    const bool in_number = last.kind == Token::Kind::number && peek(1).kind == Token::Kind::number;
    fail(in_number ? "a number has a decimal point and no commas, as in 1500.25"
                   : "a comma stands only between the arguments of a function");
  }
  if (token.text == "if") fail("choose between values with ifelse(test, a, b)");
  const std::string lower = lower_case(token.text);
  if (token.text != lower && (lower == "and" || lower == "or")) {
    fail(fmt::format("write \"{}\" in small letters", lower));
  }
  if (token.kind == Token::Kind::number || token.text == "(" ||
      (token.kind == Token::Kind::name && !is_reserved(token.text))) {
    fail(fmt::format("an operator is missing before {}; to multiply, write {} * {}",
                     in_quotes(written(token)), printable(written(last), 60),
                     printable(written(token), 60)));
  }
  fail(fmt::format("{} cannot follow {}; remove it, or add brackets", in_quotes(written(token)),
                   in_quotes(written(last))));
}

void Expression::fail(const std::string& cause) const {
  throw Mistake(source ? *source : Source(), place, cause);
}

Expression parse_expression(const Source& source) {
  Parser parser(source);
  Expression whole = parser.expression();
  if (parser.peek().kind != Token::Kind::end) parser.refuse_continuation();
  return whole;
}

}  // namespace bracon::expression
