// The forms that protocols need: assertions, responses with an `until`, whole arrays, and `->` inside parentheses.
#include <gtest/gtest.h>

#include <string>

#include "model/as_written.hpp"
#include "reading.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::testing {
namespace {

bool same_solutions(const Model& one, const Model& other) {
  return !find_difference(solve(one).automaton, solve(other).automaton);
}

TEST(Assertions, AreKeptApartFromTheConstraints) {
  const Model model = parse_model(kDeclared +
                                  "a < b; assert 1; forall i in 1..2 { assert p[i] < 2; }\n"
                                  "assert a until b; assert a -> (b until c); assert eventually always a;");
  EXPECT_EQ(constraints_of(model), "a < b;");
  const detail::ModelData& data = model.data();
  EXPECT_TRUE(data.locals.empty());
  ASSERT_EQ(data.assertions.size(), 6U);
  EXPECT_EQ(detail::assertion_as_written(data, 2).text, "assert p[i] < 2; (with i = 2)");
  EXPECT_EQ(detail::assertion_as_written(data, 3).line, 3U);
  EXPECT_TRUE(data.assertions[4].meanwhile.has_value());
  EXPECT_TRUE(data.assertions[5].lasting);
  EXPECT_TRUE(contains(error_in("assume eventually always a;"), "no deterministic automaton"));
  EXPECT_TRUE(contains(error_in("assert a -> eventually always b;"), "no deterministic automaton"));
  EXPECT_TRUE(contains(error_in("assert regular (a) in \"x.json\";"), "cannot be asserted"));
  EXPECT_EQ(whole_error("var assert : bool; var maximize : bool; var round : bool; assert == maximize + round;"),
            "no error");
}

TEST(ResponseUntil, IsALatchThatTheGoalClears) {
  const std::string flags = "var ask : bool; var busy : bool; var done : bool;";
  const Model latch = parse_model(flags +
                                  "local w : bool; w == ((ask or (0 fby w)) and not done); w -> busy;"
                                  "ask -> eventually done;");
  EXPECT_TRUE(same_solutions(parse_model(flags + "ask -> (busy until done);"), latch));
  Model built = parse_model(flags);
  built.post(leads_to(built.variable("ask"), until(built.variable("busy"), built.variable("done"))));
  EXPECT_TRUE(same_solutions(built, latch));
  for (const char* text :
       {"a -> b until c;", "(a until b);", "a -> ((b until c));", "a -> (b -> c until a);", "a -> b or (b until c);"}) {
    EXPECT_TRUE(contains(error_in(text), "'p -> (a until q);'")) << text;
  }
  EXPECT_TRUE(contains(error_in("a -> (b until c) or a;"), "expected ';'"));
}

TEST(InnerImplication, BindsLoosestAndGroupsToTheRight) {
  EXPECT_EQ(expanded("(a -> b or c -> a) and c;"), expanded("((not a) or ((not (b or c)) or a)) and c;"));
  EXPECT_EQ(expanded("all (i in 0..1) (p[i] -> a);"), expanded("((not p[0]) or a) and ((not p[1]) or a);"));
  EXPECT_TRUE(contains(error_in("a -> b -> c;"), "needs parentheses"));
}

TEST(WholeArrays, AreComparedElementByElement) {
  EXPECT_EQ(expanded("first p == 0;"), "first p[0] == 0; first p[1] == 0; first p[2] == 0;");
  EXPECT_EQ(expanded("a or next p eq p;"), expanded("a or all (i in 0..2) (next p[i] eq p[i]);"));
  EXPECT_EQ(expanded("p != prev (p, 1, 0);"), expanded("any (i in 0..2) (p[i] ne (0 fby p[i]));"));
  EXPECT_EQ(expanded("arr m : {{0, 1, 2}, {2, 1, 0}}; let below(x, y) = x le y; below (next p, m[1]);"),
            expanded("next p[0] le 2 and next p[1] le 1 and next p[2] le 0;"));
  EXPECT_EQ(whole_error(kDeclared + "local q[3] : [0, 2]; first q == 0; next q == if a then p else q;"), "no error");
  EXPECT_TRUE(contains(error_in("var q[2] : bool; p == q;"), "'p' has the shape [3], and 'q' has the shape [2]"));
  for (const char* text : {"p;", "next p;", "p + 1 == 2;", "let q = p;", "minimize p;", "p[p] == 0;", "const C = p;",
                           "eventually p;", "if p then a else b;", "pow (p, 0);", "round (p, 0);", "sum (next p);"}) {
    EXPECT_TRUE(contains(error_in(text), "'p' is an array that takes 1 index")) << text;
  }
}

TEST(Enums, AVariableComparedWithANameOfAnotherGetsAWarning) {
  const std::string declared =
      "enum Light {RED, GREEN}; enum Door {OPEN, SHUT}; var l : Light; var m[2] : Light; var i : bool;";
  for (const char* text :
       {"l == SHUT;", "OPEN ne next m[i] -> i;", "const S = SHUT; first m == S;", "table (l) in {OPEN};",
        "next l == if i then l else SHUT;", "let is(x, y) = x eq y; is (l, OPEN);"}) {
    const Model model = parse_model(declared + text);
    ASSERT_EQ(model.warnings().size(), 1U) << text;
    EXPECT_TRUE(contains(model.warnings()[0], "a variable of the enum 'Light' with a name of"));
  }
  for (const char* text : {"l == GREEN;", "l == SHUT + 0;", "i == SHUT;", "m[OPEN] == 1;", "RED == OPEN;",
                           "next l == if m[0] eq RED then l else GREEN;"}) {
    EXPECT_TRUE(parse_model(declared + text).warnings().empty()) << text;
  }
}

TEST(Labels, ComeBackFromExplain) {
  Model model;
  const Expr x = model.var("x", 0, 3);
  model.post(solve(parse_model("var y : [0, 3]; always eventually y eq 1;")).automaton, {x});
  model.post(x < 3, {"capacity", "plan.py", 12});
  model.post(x != 0);
  const SourceLabel here = SourceLabel::here();
  model.post(eventually(x == 0 || x == 3), here);
  const std::vector<SourceConstraint> conflict = explain(model);
  ASSERT_EQ(conflict.size(), 3U);
  EXPECT_EQ(std::tie(conflict[0].index, conflict[0].text, conflict[0].file, conflict[0].line),
            std::tuple(1U, "capacity", "plan.py", 12U));
  EXPECT_EQ(conflict[1].text, "constraint 3");
  EXPECT_TRUE(conflict[2].file.ends_with("protocols_test.cpp"));
  EXPECT_EQ(conflict[2].line, here.line);
}

TEST(LongWindows, ShareOneChain) {
  const Model model = parse_model("var x : bool; sum (k in 401..5000) (prev (x, k, 0) + next (x, k)) <= 3;");
  EXPECT_LT(model.data().nodes.size(), 3 * 5000U);
}

}  // namespace
}  // namespace stcsp::testing
