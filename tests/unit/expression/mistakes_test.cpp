#include <gtest/gtest.h>

#include "bracon/expression/rule.hpp"
#include "unit/expression/compiled.hpp"

namespace bracon::expression {
namespace {

struct Wrong {
  std::string text;
  std::string marked;  ///< the first such text is the place
  std::string says;
};

template <class Read>
void expect_mistake(const Wrong& wrong, const Read& read) {
  try {
    read(wrong.text);
    ADD_FAILURE() << "accepted: " << wrong.text.substr(0, 80);
  } catch (const Mistake& mistake) {
    const Place place = mistake.place();
    EXPECT_NE(std::string(mistake.what()).find(wrong.says), std::string::npos) << mistake.what();
    EXPECT_EQ(wrong.text.substr(place.begin, place.end - place.begin), wrong.marked)
        << mistake.what();
    EXPECT_LT(std::string(mistake.what()).size(), 600);
  }
}

std::string repeated(const std::string& part, std::size_t times) {
  std::string text;
  while (times-- > 0) text += part;
  return text;
}

TEST(Mistakes, InExpressionsHaveAPlaceAndACure) {
  const Wrong cases[] = {{"beta S", "S", "write beta * S"},
                         {"2(S + I)", "(", "write 2 * ("},
                         {"beta(1 - S)", "beta(1 - S)", "write beta * (...)"},
                         {"betaSI / 2", "betaSI", "did you mean beta * S * I?"},
                         {"S * gama", "gama", "did you mean \"gamma\"?"},
                         {"β * S", "β", "did you mean \"beta\""},
                         {"\u00B5 * S", "\u00B5", "did you mean \"μ\""},
                         {"s * I", "s", "did you mean \"S\"?"},
                         {"q", "q", "use \"I\", \"S\""},
                         {"e^S", "e", "exp(x)"},
                         {"S * (1 - exp(I)", "(", "never closed"},
                         {"S * I) + 1", ")", "closes nothing"},
                         {"S * * I", "*", "missing after \"*\""},
                         {"S +", "", "missing after \"+\""},
                         {" ", "", "empty"},
                         {"exp(S, I)", "exp(S, I)", "takes 1 argument, not 2"},
                         {"min(S)", "min(S)", "at least 2 arguments, not 1; write min(a, b)"},
                         {"exp * 2", "exp", "write exp(x)"},
                         {"ln(S)", "ln(S)", "write log(x)"},
                         {"sqtr(S)", "sqtr(S)", "\"sqrt\""},
                         {"0 < S <= 1", "<=", "do not chain"},
                         {"ifelse(S = 1, 2, 3)", "=", "\"==\""},
                         {"0,5 * S", ",", "decimal point"},
                         {"1.2.3", "1.2.3", "not a number"},
                         {"1e999", "1e999", "too large"},
                         {"S * [1 - I]", "[", "round brackets"},
                         {"S > 0 && I", "&", "\"and\""},
                         {"S \xff", "\xff", "\\xff"},
                         {repeated("(", 5000), "(", "limit of 100"},
                         {repeated("-", 5000), "-", "limit of 100"},
                         {repeated("S^", 5000), "S", "limit of 100"},
                         {repeated("S+", 60000), "", "limit of 100000 bytes"}};
  for (const Wrong& wrong : cases) {
    expect_mistake(wrong, [](const std::string& text) {
      Names({"beta", "gamma", "μ", "S", "I"}).node(text);
    });
  }
  EXPECT_EQ(value_of(repeated("x+", 40000) + "x", {1, 0, 0}), 40001);
}

TEST(Mistakes, InRulesHaveAPlaceAndACure) {
  const Wrong cases[] = {{"S -> I at beta S", "S", "write beta * S"},
                         {"S -> I beta * S", "beta", "\"at\" before a rate"},
                         {"S I at 1", "I", "an arrow"},
                         {"S -> at 1", "at", "\"nothing\""},
                         {"S -> 0 at 1", "0", "\"nothing\""},
                         {"S * 2 -> I at 1", "S * 2", "after its factor"},
                         {"S -> E -> I at 1", "->", "one arrow"},
                         {"S <-> I at 1", "<->", "each direction"},
                         {"S -> I at (1 as n", "(", "never closed"},
                         {"S -> I at 1 on 2", "on", "one of"},
                         {"S -> I if a if b", "if", "\"and\""},
                         {"S -> I on 1 from 2", "from", "follows \"every\""},
                         {"S -> I at 1 as new cases", "cases", "one name"},
                         {"S += 1 on 2", "+", "S = S + 1"}};
  for (const Wrong& wrong : cases) {
    expect_mistake(wrong, [](const std::string& text) { parse_rule({text}); });
  }
}

TEST(Mistakes, InDefinitionsNameTheirOwnKey) {
  Names names;
  names.scope.define("a", parse_expression({"1 + b", "define.a"}));
  names.scope.define("b", parse_expression({"2 * a", "define.b", 3}));
  for (int attempt = 0; attempt < 2; ++attempt) {
    try {
      names.node("a");
      FAIL();
    } catch (const Mistake& mistake) {
      EXPECT_EQ(mistake.key(), "define.b");
      EXPECT_EQ(mistake.item(), 3);
      EXPECT_NE(std::string(mistake.what()).find("a needs b needs a;"), std::string::npos);
    }
  }
  for (int i = 0; i < 5000; ++i) {
    names.scope.define("d" + std::to_string(i), parse_expression({"d" + std::to_string(i + 1)}));
  }
  expect_mistake({"d4000", "d4000", "4000 levels"}, [&](const std::string&) { names.node("d0"); });
}

TEST(Marks, StandUnderThePlace) {
  EXPECT_EQ(marked("β·γ gama", {7, 11}), "    β·γ gama\n        ^^^^");
  EXPECT_EQ(marked("宿主\n\x1b x", {9, 10}), "    宿主 \\x1b x\n              ^");
  EXPECT_EQ(marked("a +", {3, 3}), "    a +\n       ^");
  const std::string cut = marked(repeated("α+", 200) + "x" + repeated("+α", 200), {600, 601});
  EXPECT_EQ(cut, "    ..." + repeated("α+", 15) + "x" + repeated("+α", 14) + "+...\n" +
                     repeated(" ", 37) + "^");
}

}  // namespace
}  // namespace bracon::expression
