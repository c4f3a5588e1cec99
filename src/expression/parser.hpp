// Recursive descent, by hand. muParser and muParserX keep their trees to themselves, so nothing of
// theirs runs on dual numbers or batches. A grammar library such as PEGTL says what it expected;
// the cures for what was found instead, which are most of this code, would still be ours to write.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "bracon/expression/syntax.hpp"
#include "expression/lexer.hpp"
#include "expression/operators.hpp"

namespace bracon::expression {

/// Reads expressions from a source, and lets the grammar of rules read what stands between them.
class Parser {
 public:
  explicit Parser(const Source& source);

  /// As far as operators of this level, or tighter ones, reach.
  Expression expression(Level level = Level::either);
  /// `wanted` is for the message if something else stands here: "a name for the count".
  Expression name(std::string_view wanted);

  const Token& peek(std::size_t ahead = 0) const;
  /// Goes past the next token if it is this sign or word.
  bool take(std::string_view text);
  const std::shared_ptr<const Source>& source() const { return source_; }

  /// Marks the next token.
  [[noreturn]] void fail(const std::string& cause) const;
  /// Says why the next token cannot follow the expression that has just ended.
  [[noreturn]] void refuse_continuation() const;

 private:
  const Operator* next_operator(Level level) const;
  Expression nested(Level level);
  Expression chain(Level level);
  Expression prefixed(Level level);
  Expression power();
  Expression operand();
  Expression call();
  void close_bracket(Place opening);
  [[noreturn]] void refuse_operand() const;
  Expression started(Expression::Kind kind, Place place) const;
  std::string_view written(const Token& token) const;

  std::shared_ptr<const Source> source_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace bracon::expression
