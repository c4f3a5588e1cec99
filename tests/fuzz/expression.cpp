// libFuzzer's target for expressions and rules. Each line of the input but the last defines a name:
// d0, d1 ... The last is read both as an expression and as a rule.
#include <bit>
#include <cmath>
#include <cstdlib>
#include <optional>

#include "bracon/expression/batch.hpp"
#include "bracon/expression/forcing.hpp"
#include "bracon/expression/rule.hpp"
#include "bracon/expression/scope.hpp"
#include "bracon/reactions/path.hpp"
#include "core/utf8.hpp"

namespace {

using namespace bracon;
using namespace bracon::expression;

void require(bool holds) {
  if (!holds) std::abort();
}

bool same(double a, double b) {
  return (std::isnan(a) && std::isnan(b)) ||
         std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
}

// Short, in three lines, and safe for a terminal.
void check_message(std::string_view message) {
  require(message.size() < 3000);
  int line_ends = 0;
  while (!message.empty()) {
    const CodePoint point = first_code_point(message);
    require(point.bytes > 0 && (point.value >= ' ' || point.value == '\n'));
    line_ends += point.value == '\n';
    message.remove_prefix(point.bytes);
  }
  require(line_ends == 2);
}

// Printing may add a sign to the nesting, so the limit is the one mistake allowed.
template <class Parse>
void check_printing(const std::string& printed, const Parse& parse) {
  try {
    require(to_text(parse({printed})) == printed);
  } catch (const Mistake& mistake) {
    require(std::string_view(mistake.what()).find("limit") != std::string_view::npos);
  }
}

void check_values(const Program& program) {
  const double at[] = {300, 2, 0.7};
  double plain = 0;
  program(at, {&plain, 1});
  Dual dual;
  program(std::array<Dual, 3>{Dual(at[0], 1), at[1], at[2]}, {&dual, 1});
  require(same(dual.value, plain));
  Bounds bounds;
  program(std::array<Bounds, 3>{Bounds(0, 400), Bounds(2, 2.5), Bounds(-1, 1)}, {&bounds, 1});
  require(!(plain < bounds.low || plain > bounds.high));
  double row = 0;
  Batch batch(program);
  batch(std::array<Column, 3>{&at[0], at[1], &at[2]}, 1, std::array{&row});
  require(same(row, plain));
  const double end = Forcing(program, 2)(1, 9);
  require(end > 1 && end <= 9);
}

void check_paths(const Program& rate) {
  const ReactionNetwork network(rate, {{{0, -1}, {1, 1}}}, 2, 2);
  for (const auto method : {ReactionPath::Method::exact, ReactionPath::Method::tau_leaping}) {
    ReactionPath path(network, std::array{3000.0, 200.0, 0.0}, method, 1e15, Stream(1));
    path.advance(3, 60);
    require(path.now()[0] >= 0 && path.now()[0] + path.now()[1] == 3200);
    require(path.firings()[0] == 3000 - path.now()[0]);
  }
}

void check_expression(std::string text) {
  Graph graph;
  Scope scope(graph);
  scope.declare("S", graph.input(0));
  scope.declare("β", graph.input(1));
  scope.declare("t", graph.input(2));
  for (std::size_t n = 0, end = 0; (end = text.find('\n')) != std::string::npos; ++n) {
    scope.define("d" + std::to_string(n), parse_expression({text.substr(0, end)}));
    text.erase(0, end + 1);
  }
  const Expression expression = parse_expression({text});
  check_printing(to_text(expression), parse_expression);
  const Node node = scope.compile(expression);
  const Program program(graph, {&node, 1}, 3);
  check_values(program);
  check_paths(program);
}

void check_rule(std::string text) {
  text.erase(0, text.rfind('\n') + 1);
  check_printing(to_text(parse_rule({text})), parse_rule);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const auto check : {check_expression, check_rule}) {
    try {
      check(std::string(reinterpret_cast<const char*>(data), size));
    } catch (const Mistake& mistake) {
      check_message(mistake.what());
    }
  }
  return 0;
}
