#include "step/step.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "engines/call.hpp"
#include "step/trie.hpp"

namespace stcsp::detail {
namespace {

using Boxes = std::vector<std::vector<Range>>;

Boxes first_labels(const std::string& text, unsigned prefix = 1) {
  Budget budget;
  const Step step = prepare_step(parse_model(text).data(), {}, {prefix}, budget);
  Boxes boxes;
  make_stepper(step, budget)->expand(step.initial_key, [&](const Children& children) {
    for (std::size_t child = 0; child < children.count; ++child) {
      std::vector<Range>& box = boxes.emplace_back();
      for (std::size_t variable = 0; variable < step.layout.variables.size(); ++variable) {
        box.push_back(step.layout.read(children.labels + child * step.layout.words, variable));
      }
    }
    return true;
  });
  return boxes;
}

TEST(Step, AWideRangeIsCutAtItsThresholds) {
  EXPECT_EQ(first_labels("var x : [0, 1000000000]; x > 5; 1 until x gt 999;"),
            (Boxes{{{6, 999}}, {{1000, 1000000000}}}));
}

TEST(Step, TheWidestRangeWorks) {
  EXPECT_EQ(first_labels("var x : [-9223372036854775807, 9223372036854775807]; x != 0;"),
            (Boxes{{{-kAnyValue.max, -1}}, {{1, kAnyValue.max}}}));
}

TEST(Step, AlternativesAreSolvedAndNotScanned) {
  EXPECT_EQ(first_labels("var x : [0, 1000000000000000]; 3 * x eq 21 or abs (x - 500) le 1 or x / 10 eq 90;"),
            (Boxes{{{7, 7}}, {{499, 501}}, {{900, 909}}}));
}

TEST(Step, InputsThatDoNotMatterAreNotEnumerated) {
  EXPECT_EQ(first_labels("var b[40] : [0, 1];").size(), 1U);
  EXPECT_EQ(first_labels("var b[40] : [0, 1]; any (i in 0..39) (b[i]);").size(), 40U);
  EXPECT_EQ(first_labels("var b[40] : [0, 1]; var k : [0, 39]; var s : [0, 1]; first s == 0; next s == b[k];").size(),
            80U);
}

TEST(Step, ASumPrunesBeforeItsLastSummand) {
  EXPECT_EQ(first_labels("var b[60] : [0, 1]; sum (i in 0..59) (b[i]) == 1;").size(), 60U);
}

TEST(Step, ANodeMayHaveMoreChildrenThanLanes) {
  const Boxes boxes = first_labels("var x : [0, 4999]; next x == x;");
  ASSERT_EQ(boxes.size(), 5000U);
  for (Value value = 0; value < 5000; ++value) ASSERT_EQ(boxes[value][0], (Range{value, value}));
}

TEST(Step, APrefixDropsValuesWithNoSupport) {
  const std::string rising = "var x : [0, 4]; next x > x;";
  EXPECT_EQ(first_labels(rising, 1).size(), 5U);
  EXPECT_EQ(first_labels(rising, 3), (Boxes{{{0, 0}}, {{1, 1}}, {{2, 2}}}));
}

// None of these would end if its values were tried one by one.
TEST(Step, ContradictionsAreFoundWithoutASearch) {
  const std::string wide = "var a : [0, 1000000000]; var b : [0, 1000000000]; var c : [0, 1000000000];";
  for (const std::string& text : std::vector<std::string>{
           wide + "a + 3 <= b; b + 2 <= c; c + 4 <= a;",
           wide + "a < b; b < c; c lt a or c + 5 lt b;",
           "var h[20] : [1, 19]; alldifferent (h);",
           "var h[20] : [1, 20]; forall i in 0..19 { h[i] != 7; forall j in 0..i-1 { h[i] != h[j]; } }",
       }) {
    EXPECT_EQ(first_labels(text), Boxes{}) << text;
  }
}

TEST(Step, BoundsReachTheirFixpoint) {
  EXPECT_EQ(first_labels("var x[60] : [0, 118]; forall i in 0..58 { x[i + 1] - x[i] >= 2; }").size(), 1U);
  EXPECT_EQ(first_labels("var x : [12, 12]; var y : [-2000000000000, 2000000000000]; x % y == 0; y > 4;"),
            (Boxes{{{12, 12}, {6, 6}}, {{12, 12}, {12, 12}}}));
}

TEST(Step, AGuardThatIsChosenLetsPropagationRun) {
  EXPECT_EQ(first_labels("var on : [0, 1]; var x[70] : [0, 69]; on -> alldifferent (x);"
                         "forall i in 0..69 { on -> x[i] le 69 - i; not on -> x[i] eq 0; }")
                .size(),
            2U);
}

TEST(Step, EquationsInsideAlternativesAreSolvedTogether) {
  Boxes boxes = first_labels(
      "var a : [0, 2000000000]; var b : [0, 2000000000];"
      "a + b eq 900000000 and a * b eq 0 or 2 * a + 3 * b eq 1200000000 and 2 * a eq 3 * b;");
  std::ranges::sort(boxes, {}, [](const std::vector<Range>& box) { return box[0].min; });
  EXPECT_EQ(boxes, (Boxes{{{0, 0}, {900000000, 900000000}},
                          {{300000000, 300000000}, {200000000, 200000000}},
                          {{900000000, 900000000}, {0, 0}}}));
}

TEST(Step, ALongRangeIsHalvedAndNotScanned) {
  EXPECT_EQ(first_labels("var x : [-3000000000, 3000000000]; x * x == 4000000000000000000;"),
            (Boxes{{{-2000000000, -2000000000}}, {{2000000000, 2000000000}}}));
}

TEST(Trie, HoldsExactlyTheUnionOfItsBoxes) {
  Budget budget;
  const BoxTable table{2, {{0, 5}, {1, 2}, {3, 8}, {2, 6}, {4, 4}, {9, 9}}};
  const std::optional<Trie> built = build_trie(table, std::vector<std::size_t>{1, 0}, false, budget);
  const Trie trie = built.value_or(Trie{});
  for (Value x = -1; x <= 10; ++x) {
    for (Value y = -1; y <= 10; ++y) {
      const bool inside =
          (x >= 0 && x <= 5 && y >= 1 && y <= 2) || (x >= 3 && x <= 8 && y >= 2 && y <= 6) || (x == 4 && y == 9);
      EXPECT_EQ(trie.descend(trie.descend(trie.root, y), x) != Trie::kNoRow, inside) << x << ' ' << y;
    }
  }
}

}  // namespace
}  // namespace stcsp::detail
