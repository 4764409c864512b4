// Kinds of model that once went wrong, each with streams on both sides of its border.
#include <gtest/gtest.h>

#include "stcsp/expr.hpp"
#include "stcsp/queries.hpp"
#include "trial.hpp"

namespace property {
namespace {

stcsp::Options with_guard_against_a_hang() {
  return {.threads = 1, .limits = {.deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60)}};
}

Graph solved_in_few_edges(const std::string& text) {
  return Trial::solved(stcsp::parse_model(text), with_guard_against_a_hang());
}

Lasso ending_in_last(std::vector<std::vector<Int>> rows) {
  const std::size_t last = rows.size() - 1;
  return {std::move(rows), last};
}

TEST(Found, SumsAndProductsNearTheEndOf64BitsAreSolvedNotScanned) {
  const Graph graph = solved_in_few_edges(
      "var a : [-3074457345618258600, 3074457345618258600]; var c : [-1, 2];"
      "1 until -3 * a + c ge 9223372036854775799;");
  EXPECT_TRUE(graph.accepts(ending_in_last({{-3074457345618258600, -1}})));
  EXPECT_TRUE(graph.accepts(ending_in_last({{-3074457345618258599, 2}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{-3074457345618258599, 1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{3074457345618258600, 2}})));
}

TEST(Found, NoDefinitionReachesTheLeastValue) {
  const Graph graph = solved_in_few_edges(
      "var a : [0, 9223372036854775807]; var b : [0, 1]; var c : [0, 2]; -1 * a + b + c == -9223372036854775807;");
  EXPECT_TRUE(graph.accepts(ending_in_last({{9223372036854775807, 0, 0}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{9223372036854775807, 1, 0}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{9223372036854775806, 0, 0}})));
}

TEST(Found, AThresholdMayMoveWithALaterChoice) {
  const Graph graph =
      solved_in_few_edges("var a : [0, 1000000000]; var b : [-2, -1]; a + b eq 390070270 until next (500000001 le a);");
  EXPECT_TRUE(graph.accepts(ending_in_last({{390070272, -2}, {0, -1}, {500000001, -1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{390070272, -1}, {0, -1}, {500000001, -1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{390070271, -1}, {0, -1}, {500000000, -1}})));
}

TEST(Found, AThresholdMayMoveWithAnother) {
  const Graph graph = solved_in_few_edges(
      "var heat : [0, 1000000000]; var high : [0, 1]; var alarm : [0, 1];"
      "high == heat gt 500; heat - 100 * high ge 450 -> next alarm;");
  for (const Int heat : {449, 450, 500, 501, 549, 550}) {
    const bool quiet = heat == 449 || heat == 501 || heat == 549;
    EXPECT_EQ(graph.accepts(ending_in_last({{heat, heat > 500, 0}, {0, 0, 0}})), quiet) << heat;
  }
}

TEST(Found, ALongSumIsComparedWithAConstant) {
  const auto solved = [](const std::string& comparison) {
    const stcsp::Model model = stcsp::parse_model("var bit[40] : [0, 1]; sum (i in 0..39) (bit[i]) " + comparison);
    return stcsp::count(stcsp::solve(model).automaton, {.length = 1});
  };
  EXPECT_EQ(solved("== 1;"), "40");
  EXPECT_EQ(solved("+ 3 <= 5;"), "821");
  EXPECT_EQ(solved("- 1 >= 38;"), "41");
}

TEST(Found, WideRangesAreNotSpelledOut) {
  struct Case {
    const char* constraints;
    const char* prefixes;  // of length 1
  };
  for (const auto& [constraints, prefixes] : {
           Case{"k == 0; y == 0; 3 * x - x + 1 <= 1000000000;", "500000000"},
           {"y == 0; x * k == 720720;", "4"},
           {"y == 0; k > 0; x * k <= 600000000;", "1250000004"},
           {"y == 0; x / k == 300000000;", "6"},
           {"k == 0; x * y == 12;", "6"},
           {"k <= 1; y == (x lt 500 or x + k eq 900); x - y eq 899 -> next (k eq 0);", "2000000002"},
           {"y == 0; k == x / 250000000; next k >= k;", "1000000001"},
           {"k == 0; max (x, y) <= 500000000; min (x, y) >= 1;", "250000000000000000"},
           {"k == 0; y == 0; table (x, next x) in {(0, 5), (5, 1000000000), (1000000000, 0), (7, 8)};", "3"},
       }) {
    const std::string text =
        std::string("var x : [0, 1000000000]; var y : [0, 1000000000]; var k : [0, 4];") + constraints;
    const stcsp::Automaton automaton = stcsp::solve(stcsp::parse_model(text), with_guard_against_a_hang()).automaton;
    EXPECT_EQ(stcsp::count(automaton, {.length = 1}), prefixes) << constraints;
    EXPECT_LT(automaton.edge_count(), 40) << constraints;
  }
}

TEST(Found, AChainOfStrictInequalitiesLeavesRoomForItsEnd) {
  const stcsp::Model model = stcsp::parse_model("var x[60] : [0, 60]; forall i in 0..58 { x[i] < x[i + 1]; }");
  EXPECT_EQ(stcsp::count(stcsp::solve(model, with_guard_against_a_hang()).automaton, {.length = 1}), "61");
}

TEST(Found, ANodeHoldsALightAndNotWhatSwitchedIt) {
  const stcsp::Model model = stcsp::parse_model(
      "var press : [0, 5]; var light[6] : [0, 1];"
      "forall i in 0..5 { first light[i] == 0; (next light[i] ne light[i]) == (press eq i); }");
  EXPECT_LE(stcsp::solve(model).statistics.nodes, 64 + 1);
}

// The paths below need models too large to draw at random.
std::string first_values(const std::string& text) {
  return stcsp::count(stcsp::solve(stcsp::parse_model(text), with_guard_against_a_hang()).automaton, {.length = 1});
}

TEST(Found, AnEquationIsNotRearrangedSoThatItWraps) {
  EXPECT_EQ(first_values("var a : [-2305843009213693951, 2305843009213693951]; var c : [0, 3];"
                         "6917529027641081853 == 3 * a + c;"),
            "2");
}

TEST(Found, AnAllDifferentTooLongToSplitIsCheckedWhole) {
  std::string multiples = "0";
  for (int factor = 1; factor < 70; ++factor) multiples += ", k * " + std::to_string(factor) + " % 70";
  EXPECT_EQ(first_values("var k : [0, 69]; alldifferent (" + multiples + ");"), "24");  // those prime to 70
}

TEST(Found, AConstraintTooWideToAnalyseIsStillChecked) {
  EXPECT_EQ(first_values("var bit[3010] : [0, 1]; forall i in 0..3008 { bit[i] <= bit[i + 1]; }"
                         "sum (i in 0..3009) (bit[i]) % 1000 == 5;"),
            "4");
}

TEST(Found, AFamilyOfClausesMayReadMoreVariablesThanATableTakes) {
  // With x at 0, anything goes; with x from 1 to 99, one bit must be set; with x at 100, anything again.
  EXPECT_EQ(first_values("var x : [0, 100]; var bit[9] : [0, 1]; forall i in 1..99 { x eq i -> bit[i % 9]; }"),
            std::to_string(2 * 512 + 99 * 256));
}

TEST(Found, APredicateMatchesTheFormulaThatItComputes) {
  const stcsp::Model written = stcsp::parse_model("var x : [0, 40]; var y : [0, 3]; (x + 2 * next y) % 7 != 3 / y;");
  stcsp::Model built;
  const auto x = built.var("x", 0, 40);
  const auto y = built.var("y", 0, 3);
  const auto accepts = [](std::span<const stcsp::Value> values) {
    return (values[0] + 2 * values[1]) % 7 != values[2];
  };
  built.post(stcsp::predicate({x, stcsp::next(y), 3 / y}, accepts));
  EXPECT_TRUE(Trial::solved(built, {}).same_language(Trial::solved(written, {})));
}

}  // namespace
}  // namespace property
