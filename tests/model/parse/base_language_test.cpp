#include <limits>

#include "reading.hpp"

namespace stcsp::testing {
namespace {

// The constant that an expression comes to.
Value value_of(const std::string& expression) {
  return parse_model("var x : [" + expression + ", " + expression + "];").variables()[0].range.min;
}

TEST(BaseLanguage, VariablesKeepTheirOrderAndBounds) {
  const std::vector<Variable> expected{{"x", {-3, 9}}, {"X", {0, 0}}, {"_y2", {1, 2}}};
  EXPECT_EQ(parse_model("var x:[-3,9]; x > 0; var X : [0, 0]; var _y2 : [1, 2];").variables(), expected);
}

TEST(BaseLanguage, NamesThatEndAlikeStayApart) {
  const std::vector<Variable> expected{{"position", {0, 1}}, {"xposition", {0, 2}}, {"yposition", {0, 3}}};
  EXPECT_EQ(parse_model("var position : [0, 1]; var xposition : [0, 2]; var yposition : [0, 3];").variables(),
            expected);
}

TEST(BaseLanguage, AnEmptyTextIsAnEmptyModelWithAWarning) {
  const Model model = parse_model(" // nothing");
  EXPECT_TRUE(model.variables().empty());
  EXPECT_EQ(model.warnings(), std::vector<std::string>{"<text>: warning: the model is empty"});
}

TEST(BaseLanguage, EachFormOfConstraintReads) {
  const std::string text = "a < b; a <= b; a == b; a >= b; a > b; a != b; a -> b; a until b;";
  EXPECT_EQ(expanded(text), text);
}

TEST(BaseLanguage, OperatorsBindInTheDocumentedOrder) {
  const std::pair<const char*, const char*> kReadings[] = {
      {"a or b and c", "a or (b and c)"},
      {"a and not b eq c", "a and (not (b eq c))"},
      {"not a and b", "(not a) and b"},
      {"a eq b lt c", "a eq (b lt c)"},
      {"a eq b ne c", "(a eq b) ne c"},
      {"a lt b + c", "a lt (b + c)"},
      {"a - b - c", "(a - b) - c"},
      {"a - b + c", "(a - b) + c"},
      {"a + b * c", "a + (b * c)"},
      {"a / b % c", "(a / b) % c"},
      {"a * b @ 2", "a * (b @ 2)"},
      {"a fby b @ 2", "(a fby b) @ 2"},
      {"a fby b fby c", "a fby (b fby c)"},
      {"0 fby a + 1", "(0 fby a) + 1"},
      {"next a fby b", "(next a) fby b"},
      {"first next a @ 1", "(first (next a)) @ 1"},
      {"abs a - b", "(abs a) - b"},
      {"-a * b", "(-a) * b"},
      {"a-1", "(a) - (1)"},
      {"if a or b then a + b else c + 1", "(if (a or b) then (a + b) else c) + 1"},
      {"if a then 1 else if b then 2 else c", "if a then 1 else (if b then 2 else c)"},
  };
  for (const auto& [written, meant] : kReadings) {
    EXPECT_EQ(expanded(std::string("c == ") + written + ";"), expanded(std::string("c == ") + meant + ";")) << written;
  }
  EXPECT_EQ(expanded("c == (a or b) and c; c == a - (b - c); c == (a fby b) fby c;"),
            "c == (a or b) and c; c == a - (b - c); c == (a fby b) fby c;");
}

TEST(BaseLanguage, DivisionRoundsTowardZero) {
  EXPECT_EQ(value_of("-7 / 2"), -3);
  EXPECT_EQ(value_of("7 / -2"), -3);
  EXPECT_EQ(value_of("-7 % 2"), -1);
  EXPECT_EQ(value_of("7 % -2"), 1);
}

TEST(BaseLanguage, AnyValueButZeroIsTrue) {
  EXPECT_EQ(value_of("2 and -1"), 1);
  EXPECT_EQ(value_of("0 or 5"), 1);
  EXPECT_EQ(value_of("not 5"), 0);
  EXPECT_EQ(value_of("if -1 then 7 else 8"), 7);
}

TEST(BaseLanguage, OnlyAndOrAndIfSurviveAnUndefinedOperand) {
  EXPECT_EQ(value_of("1 / 0 and 0"), 0);
  EXPECT_EQ(value_of("1 / 0 or 2"), 1);
  EXPECT_EQ(value_of("if 0 then 1 / 0 else 4"), 4);
  EXPECT_EQ(expanded("a == 0 * (1 / 0);"), "a == 0 * (1 / 0);");
}

TEST(BaseLanguage, AllOfSixtyFourBitsCanBeWritten) {
  EXPECT_EQ(value_of("-9223372036854775808"), std::numeric_limits<Value>::min());
  EXPECT_EQ(value_of("9223372036854775807"), std::numeric_limits<Value>::max());
  EXPECT_EQ(value_of("-9223372036854775808 % -1"), 0);
  EXPECT_TRUE(contains(error_in("a < 9223372036854775808;"), "does not fit in 64 signed bits"));
  EXPECT_TRUE(contains(error_in("a < 18446744073709551617;"), "does not fit in 64 signed bits"));
}

TEST(BaseLanguage, RangesThatAllowAnOverflowAreRefused) {
  const std::string wide = "var w : [-9223372036854775808, 9223372036854775807]; ";
  for (const char* overflow :
       {"w + a", "w - a", "w * a", "-w", "abs w", "w / (a - 1)", "next w + 1", "(0 fby w) + 1"}) {
    EXPECT_TRUE(contains(error_in(wide + overflow + " > 0;"), "can overflow")) << overflow;
  }
  for (const char* safe : {"w / a", "w % a + 1", "w * (a eq 1)", "w / 2 + a", "w + 0"}) {
    EXPECT_EQ(error_in(wide + safe + " > 0;"), "no error") << safe;
  }
}

TEST(BaseLanguage, AllThreeCommentsAreSkipped) {
  EXPECT_EQ(expanded("a /* ; \n */ < b; // a > b;\n' a == b;\nb < c; '"), "a < b; b < c;");
}

TEST(BaseLanguage, AConstantIndexOutsideAnArrayIsUndefinedAndNoError) {
  const Model model = parse_model(kDeclared + "arr k : {3, 1}; a == k[1]; b == k[2];");
  EXPECT_EQ(constraints_of(model), "a == 1; b == 0 / 0;");
  ASSERT_EQ(model.warnings().size(), 1U);
  EXPECT_TRUE(contains(model.warnings()[0], "index 2 is outside 'k', whose indices are 0..1"));
}

TEST(BaseLanguage, TheNewWordsAreStillNames) {
  for (const std::string name : {"sum", "all", "any", "min", "max", "table", "const", "let", "forall", "in", "where",
                                 "eventually", "alldifferent", "obj"}) {
    const auto named = [&name](const std::string& text) { return replaced(text, "$", name); };
    const std::string uses = "$ == 1; $ - 1 < next $; $ until $;";
    EXPECT_EQ(constraints_of(parse_model(named("var $ : [0, 1]; " + uses))), named(uses));
    EXPECT_EQ(expanded(named("arr $ : {5, 6}; $[1] > a;")), "6 > a;");
  }
}

TEST(Warnings, AnOperatorAfterElseShowsTheParentheses) {
  const Model model = parse_model(kDeclared + "a == if c then a else b + 1;", {.file_name = "m.csp"});
  EXPECT_EQ(model.warnings(),
            std::vector<std::string>{"m.csp:2:25: warning: this reads as '(if c then a else b) + ...'; add those "
                                     "parentheses, or write 'else (... + ...)'\n"
                                     "    2 | a == if c then a else b + 1;\n"
                                     "      |                         ^"});
}

TEST(Warnings, ALeadingNotShowsTheParentheses) {
  for (const std::string word : {"and", "or"}) {
    const Model model = parse_model(kDeclared + replaced("c == not a $ b;", "$", word));
    ASSERT_EQ(model.warnings().size(), 1U);
    EXPECT_TRUE(contains(model.warnings()[0], "2:6: warning: this reads as '(not a) " + word + " ...'"));
  }
}

TEST(Warnings, AChainOfComparisonsAndAPrimeAreNotWhatTheySeem) {
  for (const auto& [text, warning] : {std::pair{"1 le a le 2;", "2:8: warning: this compares the 0 or 1"},
                                      {"a' == a + 1;\n-b < 0;", "2:2: warning: an apostrophe starts a comment"}}) {
    const Model model = parse_model(kDeclared + text);
    ASSERT_EQ(model.warnings().size(), 1U) << text;
    EXPECT_TRUE(contains(model.warnings()[0], warning));
  }
  EXPECT_TRUE(parse_model(kDeclared + "(1 le a) le b ' a note\n; a lt b eq b lt c;' another").warnings().empty());
}

TEST(Warnings, ClearFormsGetNone) {
  const std::string text =
      "c == (not a) and b; c == not (a or b); c == a and not b and c; c == not a eq b; not a -> b;"
      "c == (if c then a else b) + 1; c == if c then a else (b + 1); if a then b else c == 1;";
  EXPECT_EQ(parse_model(kDeclared + text).warnings(), std::vector<std::string>{});
}

TEST(Warnings, AGeneratedModelGetsOnlyTheFirstTwenty) {
  const Model model = parse_model(kDeclared + repeated("c == not a and b;\n", 1000));
  ASSERT_EQ(model.warnings().size(), 21U);
  EXPECT_TRUE(contains(model.warnings().back(), "further warnings are not shown"));
}

TEST(ConstraintText, IsTheSourceOnOneLineWithTheLoopIndices) {
  const Model model = parse_model(kDeclared + "a   < // why\n  b;\nforall i in 0..1, j in 2..2 {\n p[i] != p[j];\n}");
  ASSERT_EQ(model.data().constraints.size(), 3U);
  EXPECT_EQ(detail::constraint_text(model.data(), 0), "a < b;");
  EXPECT_EQ(detail::constraint_text(model.data(), 2), "p[i] != p[j]; (with i = 1, j = 2)");
  EXPECT_EQ(model.data().constraints[0].line, 2U);
  EXPECT_EQ(model.data().constraints[2].line, 5U);
}

}  // namespace
}  // namespace stcsp::testing
