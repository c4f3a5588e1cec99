#include <gtest/gtest.h>
#include <numbers>

#include "bracon/expression/rule.hpp"
#include "unit/expression/compiled.hpp"

namespace bracon::expression {
namespace {

TEST(Language, BindsOperatorsAsMathematicsDoes) {
  const std::pair<const char*, double> cases[] = {
      {"-2^2", -4},        {"2^3^2", 512},      {"2**-1", 0.5},         {"1/2", 0.5},
      {"7 - 2 - 1", 4},    {"8 / 4 / 2", 1},    {"1 + 2 * 3", 7},       {"2 * -3", -6},
      {"- -2", 2},         {"+2", 2},           {"1 + 1 == 2", 1},      {"not 1 > 2", 1},
      {"1 or 0 and 0", 1}, {"not 0 and 0", 0},  {"3 and 2", 1},         {"(-2)^3", -8},
      {"min(3, 1, 2)", 1}, {"max(1, 2, 5)", 5}, {"floor(-0.5)", -1},    {"1.5e3 + .5 + 2.", 1502.5},
      {"10^15", 1e15},     {"0^0", 1},          {"ifelse(2, 3, 4)", 3}, {"pi", std::numbers::pi}};
  for (const auto& [text, value] : cases) EXPECT_EQ(value_of(text), value) << text;
}

TEST(Language, LetsNoNaNPassAsANumber) {
  const std::vector<double> inputs{std::nan(""), 0, 1};
  for (const char* text : {"x > 0", "x != 1", "not x", "min(x, 1)", "max(1, x)", "0 * x", "x^0",
                           "1^x", "ifelse(x, 1, 1)", "x and z", "y or x", "(-z)^0.3"}) {
    EXPECT_TRUE(std::isnan(value_of(text, inputs))) << text;
  }
  for (const char* guarded : {"ifelse(y > 0, y / y, 0)", "y > 0 and y / y > 0", "not (z or x)"}) {
    EXPECT_EQ(value_of(guarded, inputs), 0) << guarded;
  }
}

TEST(Language, ReadsWhatIsPastedFromAPaper) {
  const std::pair<const char*, const char*> cases[] = {
      {"β·S×I ∕ N − γ⋅I", "β * S * I / N - γ * I"},
      {"x² + 2×10⁻³ – 1e−3", "x^2 + 2 * 10^-3 - 0.001"},
      {"R₀\u00A0≥\u20091 and x ≠ y", "R₀ >= 1 and x != y"},
      {"𝛽 ∗ 𝑆𝑎 ∗ ℎ", "β * Sa * h"}};
  for (const auto& [text, plain] : cases) EXPECT_EQ(to_text(parse_expression({text})), plain);
  for (const char* arrow : {"→", "⟶", "-->", "–>", "=>"}) {
    EXPECT_EQ(to_text(parse_rule({std::string("I") + arrow + "∅ at 1"})), "I -> nothing at 1");
  }
}

TEST(Language, KnowsAFunctionByItsBracketAndAWordOfRulesByItsPlace) {
  Names names({"exp", "on", "π"});
  EXPECT_EQ(first_output<double>(names.program({"exp * exp(0) + π"}), {2, 0, 3}), 5);
  EXPECT_EQ(to_text(parse_rule({"on = at on on"})), "on = at on on");
  for (const char* name : {"lambda", "β_1", "R₀", "宿主"}) EXPECT_TRUE(is_name(name)) << name;
  for (const char* other : {"", "2S", "a b", "a.b", "and", "\xff"}) EXPECT_FALSE(is_name(other));
}

TEST(Rules, AreTakenApart) {
  const WrittenRule rule =
      parse_rule({"2P + E -> P2 + (k + 1) * c * E by fly at a * P as n if t > 1"});
  ASSERT_EQ(rule.left.size(), 2);
  ASSERT_EQ(rule.right.size(), 2);
  EXPECT_EQ(rule.left[0].factor->number, 2);
  EXPECT_FALSE(rule.left[1].factor);
  EXPECT_EQ(rule.right[0].name.name, "P2");
  EXPECT_EQ(to_text(*rule.right[1].factor), "(k + 1) * c");
  EXPECT_EQ(rule.right[1].by->name, "fly");
  EXPECT_EQ(to_text(*rule.at), "a * P");
  EXPECT_EQ(to_text(*rule.condition), "t > 1");
  EXPECT_EQ(rule.as->name, "n");
  EXPECT_EQ(to_text(parse_rule({"2E->nothing at 1"})), "2 * E -> nothing at 1");
  for (const char* text :
       {"beta = 0.2 on 30", "S -> R if chance(0.4) every 7 from t0", "H: n = count(P, search)",
        "nothing -> X at lambda as arrivals", "H -> poisson(exp(r * (1 - h / K))) * H by flight"}) {
    EXPECT_EQ(to_text(parse_rule({text})), text);
  }
}

TEST(Programs, FoldParametersAndShareTerms) {
  Names names({"N", "r", "K"});
  const Program program = names.program(
      {"N * exp(r / K)", "exp(r / K) * N + 1", "ifelse(r > 0, K, N)"}, {{1, 0}, {2, 4}});
  EXPECT_EQ(program.instructions().size(), 1);  // N + 1
  EXPECT_EQ(names.program({"r * N + log(K)", "log(K) + N * r"}).instructions().size(), 3);
}

TEST(Programs, UpdateOnlyWhatAChangeTouches) {
  const Program program = Names().program({"x * y", "exp(z)", "x", "x * y + z", "2"});
  const std::uint32_t z[] = {2};
  EXPECT_EQ(program.update_after(z).outputs, (std::vector<std::uint32_t>{1, 3}));
  EXPECT_EQ(program.update_after(z).instructions.size(), 2);
}

TEST(Scopes, CompileDefinitionsOnceAndInAnyOrder) {
  Names names;
  for (int i = 500; i > 0; --i) {  // 2^500 terms, if it were written out
    const std::string last = i == 1 ? "x" : "d" + std::to_string(i - 1);
    names.scope.define("d" + std::to_string(i),
                       parse_expression({std::string(last).append(" + ").append(last)}));
  }
  EXPECT_EQ(first_output<double>(names.program({"d500"}), {3, 0, 0}), std::ldexp(3, 500));
  EXPECT_TRUE(names.scope.used("x"));
  EXPECT_FALSE(names.scope.used("y"));
}

TEST(Scopes, TakeAModelsOwnFunctions) {
  Names names;
  names.scope.add_function("chance", 1, 1, "chance(p)", [&](const Expression& call, Scope& scope) {
    const Node draw = scope.graph().input(names.inputs++);
    return scope.graph().apply(Operation::less, draw, scope.compile(call.arguments[0]));
  });
  const Program program = names.program({"chance(x) + chance(x)"});
  EXPECT_EQ(first_output<double>(program, {0.5, 0, 0, 0.4, 0.6}), 1);
}

}  // namespace
}  // namespace bracon::expression
