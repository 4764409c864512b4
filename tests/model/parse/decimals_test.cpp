// Decimals, in text and in C++.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "reading.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

// The value and the places of a constant expression, as a variable with those bounds shows them.
std::string decimal_of(const std::string& expression, const ParseOptions& options = {}) {
  const Variable variable = parse_model("const C = " + expression + "; var x : [C, C];", options).variables()[0];
  return decimal_text(variable.range.min, variable.places);
}

// The scaled values that the first variable takes.
std::vector<Range> taken(const Model& model) { return values_taken(solve(model).automaton)[0]; }
std::vector<Range> taken(const std::string& text) { return taken(parse_model(text)); }

std::string warnings_about(const Model& model) {
  std::string all;
  for (const std::string& warning : model.warnings()) all += warning + '\n';
  return all;
}
std::string warnings_about(const std::string& text) { return warnings_about(parse_model(text)); }

const std::string kRoom = "var room : [15.0, 30.0]; var heat : bool;\n";

TEST(Decimals, AResultHasThePlacesThatTheLanguageSays) {
  EXPECT_EQ(decimal_of("-1.50"), "-1.50");
  EXPECT_EQ(decimal_of("0.1 + 0.25"), "0.35");
  EXPECT_EQ(decimal_of("0.5 * 0.20"), "0.100");
  EXPECT_EQ(decimal_of("pow (0.5, 3)"), "0.125");
  EXPECT_EQ(decimal_of("max (2, 1.75)"), "2.00");
  EXPECT_EQ(decimal_of("if 0.1 then 3 else 0.5"), "3.0");
  EXPECT_EQ(decimal_of("0.50 eq 0.5"), "1");
  EXPECT_EQ(decimal_of("sum (i in 1..3) (0.1 * i)"), "0.6");
  EXPECT_EQ(decimal_of("7 / 2"), "3");
}

TEST(Decimals, RoundingSendsAHalfAwayFromZero) {
  EXPECT_EQ(decimal_of("round (2.5, 0)"), "3");
  EXPECT_EQ(decimal_of("round (-2.5, 0)"), "-3");
  EXPECT_EQ(decimal_of("round (-0.449, 1)"), "-0.4");
  EXPECT_EQ(decimal_of("round (3, 2)"), "3.00");
  EXPECT_EQ(decimal_of("round (2.0 / 3, 3)"), "0.667");
  EXPECT_EQ(decimal_of("round (1 / -0.8, 1)"), "-1.3");
  EXPECT_EQ(decimal_of("round (1.0 / 3 + 1.0 / 6, 0)"), "1");
  EXPECT_EQ(decimal_of("round (-(1.0 / 3) / (2.0 / 9) * 0.1, 2)"), "-0.15");
  EXPECT_TRUE(contains(error_in("const C = round (1.0 / (1.0 / 0), 1);"), "divides by zero"));
}

TEST(Decimals, AVariableHasThePlacesOfItsFinerBound) {
  EXPECT_EQ(parse_model("var x : [-1, 0.25];").variables()[0], (Variable{"x", {-100, 25}, {}, 2}));
  EXPECT_TRUE(contains(error_in("var x : [2.5, 1];"), "[2.5, 1.0]"));
  EXPECT_EQ(decimal_of("1", {.decimal_defines = {{"C", decimal("-2.50")}}}), "-2.50");
}

TEST(Decimals, SomePlacesNeedWholeNumbers) {
  for (const char* text : {"a % 2.0 == 0;", "p[1.0] == 0;", "p[a * 0.5] == 0;", "a @ 1.0 == 0;", "next (a, 1.0) == 0;",
                           "forall i in 0..2.0 { }", "var x[2.0] : bool;", "round (a, 0.5) == 0;"}) {
    EXPECT_TRUE(contains(error_in(text), "must be a whole number")) << text;
  }
  for (const char* text : {"a == b / 2.0;", "const C = 1.0 / 2;", "round (abs (a / 2.0), 1) == b;", "minimize a / 2.0;",
                           "round (next (a / 2.0), 1) == b;", "eventually a / 2.0;"}) {
    EXPECT_TRUE(contains(error_in(text), "must stand inside a 'round (e, k)'")) << text;
  }
  EXPECT_TRUE(contains(error_in("a == .5;"), "a digit on each side"));
  EXPECT_TRUE(contains(error_in("a < 0.0000000001 * 0.0000000001;"), "limit of 18 decimal places"));
  EXPECT_TRUE(contains(error_in("a < 9223372036854775807 + 0.5;"), "does not fit"));
}

TEST(Decimals, ArraysAndTablesFitTheirColumns) {
  EXPECT_EQ(taken("var x : [0.00, 9.00]; var i : [0, 1]; arr w : {{9, 9}, {1.5, 2}}; x == w[1][i];"),
            (std::vector<Range>{{150, 150}, {200, 200}}));
  EXPECT_EQ(taken("var x : [0.0, 9.0]; var n : [0, 9]; table (x, n) in {(0.25, 1), (0.5, 1.5), (0.7, 2.0), (3, 3)};"),
            (std::vector<Range>{{7, 7}, {30, 30}}));
}

TEST(Decimals, AnEquationWithMorePlacesThanItsVariableGetsAWarning) {
  EXPECT_TRUE(contains(warnings_about(kRoom + "next room == 0.9 * room + heat;"), "'round (0.9 * room + heat, 1)'"));
  EXPECT_TRUE(contains(warnings_about(kRoom + "heat -> next room eq 0.9 * room;"), "'round (..., 1)'"));
  EXPECT_TRUE(contains(warnings_about(kRoom + "first room == 18.05;"),
                       "'round (e, k)' keeps k places, so write 'round (18.05, 1)'"));
  for (const char* text : {"first room == 18.00;", "room == 20 + heat;", "room eq 0.75 * room -> heat;",
                           "room <= 0.99 * next room;", "next room == round (0.9 * room, 1);"}) {
    EXPECT_EQ(warnings_about(kRoom + text), "") << text;
  }
}

TEST(Decimals, AWholeDivisionInsideRoundGetsAWarning) {
  EXPECT_TRUE(contains(warnings_about(kRoom + "room > round (1.5 + heat / 2, 1);"), "divides two whole numbers"));
  EXPECT_EQ(warnings_about(kRoom + "const H = 7 / 2; room > round (H * 0.25 + 1.0 * heat / 2, 1);"), "");
}

TEST(Decimals, AnEquationDefinesALocalWhateverItsPlaces) {
  EXPECT_EQ(taken("var x : [0, 3]; local h : [0, 9]; h == 0.5 * x;"), (std::vector<Range>{{0, 0}, {2, 2}}));
  EXPECT_EQ(taken("var x : [0, 3]; local h : [0.0, 1.5]; x == h;"), (std::vector<Range>{{0, 1}}));
}

TEST(Decimals, TheNormalFormShowsThem) {
  const std::string text = normal_form(parse_model(kRoom + "room <= 24.5; room > 0.5 * heat; maximize room;"));
  EXPECT_TRUE(contains(text, "var room : [15.0, 30.0];"));
  EXPECT_TRUE(contains(text, "room <= 24.5;"));
  EXPECT_TRUE(contains(text, "room > 0.5 * heat;"));
  const auto cost = parse_model(text).data().cost.value_or(detail::CostExpr{});
  EXPECT_TRUE(cost.maximized);
  EXPECT_EQ(cost.places, 1U);
}

TEST(Decimals, AModelInCxxMeansWhatItsTextDoes) {
  Model model;
  const Expr room = model.var("room", decimal("15.0"), decimal("30"));
  const Expr heat = model.var("heat", 0, 1);
  const std::vector<Value> gains{0, 125};
  model.post(first(room) == 18);
  model.post(next(room) == round(decimal("0.9") * room + decimal("4.5") / 3 + element(gains, heat, 2), 1));
  model.post(prev(room, 1, decimal("17.5")) >= decimal("17.45"));
  model.post(!table({room, heat}, {{1930, 100}}, 2));
  model.post(function(
                 {room}, {1500, 3000}, [](std::span<const Value> v) { return v[0] * 10; }, 2) < 26);
  const Model text = parse_model(kRoom +
                                 "first room == 18.0; next room == round (0.9 * room + 1.5 + 1.25 * heat, 1);"
                                 "room > 17.4; room eq 19.3 -> not heat; room < 26;");
  EXPECT_FALSE(find_difference(solve(model).automaton, solve(text).automaton));
  EXPECT_EQ(taken(model).back().max, 259);
  EXPECT_EQ(warnings_about(model), "");
  EXPECT_EQ(places_of(next(room) * decimal("0.25") + if_then_else(room, round(room, 2), room > 20)), 3U);

  model.post(next(room) == decimal("0.9") * room, "cooling");
  EXPECT_TRUE(contains(warnings_about(model), "warning: cooling: 'room' has 1 place"));
  EXPECT_THROW(model.post(room / 2 > 3), InputError);
  for (const char* bad : {"", "-", "1.", ".5", "1.2.3", "1e3", "+-1", "1.-5", "99999999999999999999"}) {
    EXPECT_THROW(decimal(bad), InputError) << bad;
  }
}

}  // namespace
}  // namespace stcsp::testing
