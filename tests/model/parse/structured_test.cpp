#include "reading.hpp"

namespace stcsp::testing {
namespace {

TEST(Structured, AConstStandsForAnyNumber) {
  const Model model = parse_model("const N = 2; const M = N * 3; var x : [-N, M]; arr k : {M}; x @ N == k[0] + N;");
  EXPECT_EQ(model.variables()[0].range, (Range{-2, 6}));
  EXPECT_EQ(constraints_of(model), "x @ 2 == 8;");
}

TEST(Structured, ADefineOverridesAConstAndWhatFollowsFromIt) {
  const Model model = parse_model("const N = 2; const M = N + 1; var x[M] : [0, N];", {.defines = {{"N", 5}}});
  EXPECT_EQ(model.variables().size(), 6U);
  EXPECT_EQ(model.variables().back(), (Variable{"x[5]", {0, 5}}));
}

TEST(Structured, TheLastIndexOfAnArrayRunsFastest) {
  const Model model = parse_model("var q[2][3] : [0, 1]; var none[0] : [0, 1]; q[1][0] == 1;");
  ASSERT_EQ(model.variables().size(), 6U);
  EXPECT_EQ(model.variables()[1].name, "q[0][1]");
  EXPECT_EQ(constraints_of(model), "q[1][0] == 1;");
}

TEST(Structured, ConstantArraysNest) {
  EXPECT_EQ(expanded("arr k : {{1, 2, 3}, {4, 5, 6},}; a == k[1][0]; a == k[1][b];"),
            "arr _a1 : {4, 5, 6}; a == 4; a == _a1[b];");
}

TEST(Structured, StreamIndicesTablesAndAlldifferentStayWhole) {
  const std::string text = "next p[a] == 2; alldifferent (a, b, next a); table (a, next a) in {(0, 1), (1, 0)};";
  EXPECT_EQ(expanded(text), text);
}

TEST(Structured, ALetIsItsExpressionInParentheses) {
  EXPECT_EQ(expanded("let s = a + b; s * 2 > c;"), "(a + b) * 2 > c;");
}

TEST(Structured, LoopsNestAndMayBeEmpty) {
  EXPECT_EQ(expanded("forall i in 0..2 { forall j in i+1..2 { p[i] != p[j]; } }"),
            "p[0] != p[1]; p[0] != p[2]; p[1] != p[2];");
  EXPECT_EQ(expanded("forall i in 1..0 { a > i; } b > 0;"), "b > 0;");
}

TEST(Structured, AFilterSkipsRounds) {
  EXPECT_EQ(expanded("forall i in 0..2 where i gt 0 { p[i - 1] < p[i]; }"), "p[0] < p[1]; p[1] < p[2];");
  EXPECT_EQ(expanded("sum (i in 0..2 where i ne 1) (p[i]) > 0;"), "p[0] + p[2] > 0;");
}

TEST(Structured, ALetOrConstInALoopIsNewInEachRound) {
  EXPECT_EQ(expanded("forall i in 0..1 { const K = 2 * i; let e = p[K]; e > i; }"), "p[0] > 0; p[2] > 1;");
}

TEST(Structured, ALoopMayEndAtTheGreatestValue) {
  EXPECT_EQ(expanded("a == sum (i in 9223372036854775806..9223372036854775807) (1);"), "a == 2;");
}

TEST(Structured, AggregatesExpandToTheirOperators) {
  EXPECT_EQ(expanded("a == sum (i in 0..2) (i * p[i]);"), "a == 0 * p[0] + 1 * p[1] + 2 * p[2];");
  EXPECT_EQ(expanded("a == all (i in 0..1) (p[i]); b == any (i in 0..1) (p[i]);"),
            "a == p[0] and p[1]; b == p[0] or p[1];");
  EXPECT_EQ(expanded("a == min (b, c); a == max (i in 1..2) (p[i]);"), "a == min (b, c); a == max (p[1], p[2]);");
}

TEST(Structured, EmptyAggregatesAreNeutral) {
  EXPECT_EQ(expanded("a == sum (i in 1..0) (b); a == all (i in 1..0) (b); a == any (i in 1..0) (b);"),
            "a == 0; a == 1; a == 0;");
}

TEST(Structured, AllOfOneOperandIsStillZeroOrOne) { EXPECT_EQ(expanded("a == all (i in 0..0) (b);"), "a == b and 1;"); }

TEST(Structured, AWholeArrayCanBeAnArgument) {
  EXPECT_EQ(expanded("alldifferent (p, a); sum (p) < 3;"),
            "alldifferent (p[0], p[1], p[2], a); p[0] + p[1] + p[2] < 3;");
}

TEST(Structured, ABareExpressionIsTrueAndEventuallyIsUntil) {
  EXPECT_EQ(expanded("a; eventually b eq 2;"), "a != 0; 1 until b eq 2;");
}

TEST(Structured, InlineRowsMayUseLoopIndices) {
  EXPECT_EQ(expanded("forall i in 0..1 { table (p[i]) in {i, i + 1}; }"),
            "table (p[0]) in {(0), (1)}; table (p[1]) in {(1), (2)};");
}

TEST(Structured, AnIndexOutsideBehindAConstantGuardVanishes) {
  const Model model = parse_model(kDeclared + "forall i in 0..1 { i gt 0 -> p[i - 1] eq 0; }");
  EXPECT_EQ(constraints_of(model), "0 or p[0] eq 0 != 0;");
  EXPECT_TRUE(model.warnings().empty());
}

TEST(Structured, AnIndexOutsideBehindAStreamGuardIsUndefinedWithAWarning) {
  const Model model = parse_model(kDeclared + "a -> p[3] eq 0;");
  EXPECT_EQ(constraints_of(model), "a -> 0 / 0 eq 0;");
  EXPECT_EQ(model.warnings().size(), 1U);
}

TEST(Structured, ADeclaredNameAndTheWordCanShareAModel) {
  EXPECT_EQ(expanded("var sum : [0, 9]; var const : [0, 1]; const N = 1; sum == sum (i in 0..N) (p[i]) + const;"),
            "sum == p[0] + p[1] + const;");
}

}  // namespace
}  // namespace stcsp::testing
