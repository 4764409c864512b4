// Equal futures meet: the search makes about as many nodes as the smallest automaton has states.
#include <gtest/gtest.h>

#include <cstdint>
#include <string>
#include <vector>

#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {
namespace {

// `item` at each offset from 0 to `last`, joined by `sign`.
std::string window(const std::string& item, int last, const std::string& sign, const std::string& shift = "next ") {
  std::string text = "((" + item + ")";
  std::string prefix;
  for (int offset = 1; offset <= last; ++offset) {
    prefix += shift;
    text.append(sign).append("(").append(prefix).append("(").append(item).append("))");
  }
  return text + ")";
}

std::string back(const std::string& item, int last, const std::string& sign) {
  return window(item, last, sign, "0 fby ");
}

Statistics statistics_of(const std::string& text, const std::vector<std::string>& disabled = {}) {
  Options options;
  options.threads = 1;
  options.disabled_passes = disabled;
  options.limits.max_nodes = 100000;
  return solve(parse_model(text), options).statistics;
}

std::uint64_t smallest_size(const std::string& text) {
  return minimize(solve(parse_model(text)).automaton).state_count();
}

// The smallest automaton has this many states. The counters may keep one more node, for the start.
void expect_nodes(const std::string& constraints, std::uint64_t nodes) {
  const std::string text = "var a : [0, 1]; var b : [0, 1];" + constraints;
  EXPECT_EQ(statistics_of(text).nodes, nodes);
  EXPECT_LE(statistics_of(text, {"windows"}).nodes, nodes + 1);
  EXPECT_EQ(smallest_size(text), nodes);
}

TEST(Residuals, ADeadlineHasANodeForEachStepThatIsLeft) { expect_nodes("a -> " + window("b", 30, " or ") + ";", 31); }

TEST(Residuals, ALookBackHasANodeForEachAge) { expect_nodes("a -> " + back("b", 30, " or ") + ";", 31); }

TEST(Residuals, ACountKeepsTheAgesOfItsLastFewHits) {
  expect_nodes(window("b", 29, " + ") + " >= 2;", 30 * 29 / 2);
  expect_nodes(back("b", 29, " + ") + " <= 2;", 30 * 29 / 2);
}

TEST(Residuals, ALocalThatNamesAWindowCostsWhatTheWindowDoes) {
  const std::string sum = back("b", 29, " + ");
  expect_nodes("local n : [0, 30]; n == " + sum + "; n <= 2;", 30 * 29 / 2);
  expect_nodes("local n : [0, 2]; n == " + sum + ";", 30 * 29 / 2);
  expect_nodes(
      "local d[30] : bool; first d[0] == 0; next d[0] == b;"
      "forall i in 1..29 { first d[i] == 0; next d[i] == d[i - 1]; }"
      "a -> b or any (i in 0..29) (d[i]);",
      31);
}

TEST(Residuals, ARunningSumCostsWhatItsWindowDoes) {
  const std::string kept = "var a : bool; var b : bool; local n : [0, 30]; first n == 0;";
  EXPECT_EQ(statistics_of(kept + "next n == n + b - prev (b, 30, 0); a -> n ge 1;").nodes, 31U);
  expect_nodes("local n : [0, 30]; n == prev (n, 1, 30) + b - prev (b, 30, 1); n >= 2;", 30 * 29 / 2);
}

TEST(Residuals, ALocalThatNamesAWideEarlierValueHoldsItsTestOnly) {
  const std::string text = "var x : [0, 1000000]; var y : bool; local p : [0, 1000000]; y == (p gt 500);";
  EXPECT_LE(statistics_of(text + "p == prev (x, 1, 0);").nodes, 3U);
  EXPECT_LE(statistics_of(text + "first p == 0; next p == x;").nodes, 3U);
}

TEST(Residuals, AGuardedCountForgetsItsGuards) {
  expect_nodes("a -> " + window("b", 19, " + ") + " ge 2;", 1 + 20 * 19 / 2);
}

TEST(Residuals, SeparateConstraintsShareWhatTheyOwe) {
  const std::string text = "var a : [0, 1]; var b : [0, 1]; a -> " + window("b", 30, " and ") + ";";
  EXPECT_EQ(statistics_of(text).nodes, 31U);
  EXPECT_EQ(statistics_of(text, {"windows"}).nodes, 31U);
}

TEST(Residuals, ANestedWindowHasItsSmallestAutomaton) {
  const std::string text = "var a : [0, 1]; var b : [0, 1]; a -> " + window(window("b", 2, " and "), 30, " or ") + ";";
  EXPECT_EQ(statistics_of(text).nodes, smallest_size(text));
}

TEST(Residuals, AWindowInAGoalCountsItsRun) {
  EXPECT_EQ(statistics_of("var b : [0, 1]; eventually " + window("b", 29, " and ") + ";").nodes, 31U);
}

TEST(Residuals, AWindowOverWideReadingsHoldsItsTestsOnly) {
  const std::string text = "var t : [0, 2000000000]; var on : [0, 1]; on -> " + window("t gt 70", 30, " or ") + ";";
  EXPECT_EQ(statistics_of(text).nodes, 31U);
}

TEST(Residuals, AValueIsHeldAsFarAsItsTestCanTell) {
  const std::string wide = "var q : [-2147483648, 2147483647]; var y : [0, 3];";
  EXPECT_LE(statistics_of(wide + "(0 fby (q @ 1)) le 7 or y;").nodes, 8U);
  EXPECT_EQ(statistics_of(wide + "q + next y <= 7;").nodes, 1U + 5);
}

TEST(Residuals, ABoundByAFarValueKeepsTheGreatestSoFar) {
  // The start, the greatest `a` at each of the times 1 to 5, and the bound from then on.
  EXPECT_EQ(statistics_of("var a : [0, 99]; var b : [0, 99]; a <= b @ 5;").nodes, 1U + 5 * 100 + 100);
}

TEST(Residuals, NoChildIsOutOfRange) {
  const std::string declared = "var x : [0, 9]; var u : [0, 5];";
  for (const char* rule : {"x == 0 fby (x + u);", "first x == 0; next x == x + u;",
                           "first x == 0; u gt 0 -> next x eq x + u; u le 0 -> next x eq x;"}) {
    EXPECT_EQ(statistics_of(declared + rule + "x != 7;").pruned, 0U) << rule;
  }
}

TEST(Residuals, ADefinitionIsPutIntoWhatLooksAhead) {
  const Statistics found = statistics_of("var x : [0, 999]; next x == x * x % 1000; next next x == x;");
  EXPECT_EQ(found.pruned, 0U);
  EXPECT_EQ(found.nodes, found.states);
}

TEST(Residuals, ADefinitionIsPutIntoAFixedTime) {
  // Of the 1000 seeds, only 0, 1, 376 and 625 are their own fourth power.
  EXPECT_EQ(statistics_of("var x : [0, 999]; next x == x * x % 1000; x @ 2 == first x;").nodes, 1U + 4);
}

TEST(Residuals, AWindowInARecurringGoalNeedsNoClock) {
  EXPECT_LE(statistics_of("var b : [0, 1]; always eventually " + window("b", 29, " and ") + ";").nodes, 32U);
}

TEST(Residuals, AWindowAheadInARecurringRuleIsNotHeld) {
  const std::string declared = "var a : bool; var b : bool;";
  const std::string run = window("b", 29, " and ");
  // The length of the run, and how much of it came after the latest trigger.
  EXPECT_LE(statistics_of(declared + "a -> eventually " + run + ";").nodes, 31U * 32 / 2 + 1);
  EXPECT_LE(statistics_of(declared + run + " -> eventually a;").nodes, 31U * 32 / 2 + 1);
  EXPECT_LE(statistics_of(declared + "always eventually a and " + window("b", 29, " or ") + ";").nodes, 32U);
}

TEST(Residuals, AnUntilWithAWindowTooLargeForAnAutomatonKeepsCounters) {
  const std::string declared = "var a : bool; var b : bool;";
  const std::string hits = "(" + window("b", 29, " + ") + " ge 3)";
  for (const std::string& rule : {"eventually " + hits + ";", "a until " + hits + ";", hits + " until a;"}) {
    EXPECT_LE(statistics_of(declared + rule, {"windows"}).nodes, 2 * smallest_size(declared + rule)) << rule;
  }
}

}  // namespace
}  // namespace stcsp
