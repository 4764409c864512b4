#include <gtest/gtest.h>

#include <string>

#include "normalise/transition_system.hpp"
#include "stcsp/error.hpp"
#include "stcsp/solve.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

TransitionSystem system_of(const std::string& text, const NormaliseOptions& options = {}) {
  Budget budget;
  return normalise(parse_model(text).data(), options, budget);
}

unsigned remembered_bits(const std::string& text) {
  unsigned bits = 0;
  for (const Register& held : system_of(text).registers) bits += bits_for(held.range);
  return bits;
}

TEST(Normalise, APointwiseModelRemembersNothing) { EXPECT_EQ(remembered_bits("var x : [0, 9]; x != 4;"), 0U); }

TEST(Normalise, ADefinitionHoldsItsValueAndNotItsOperands) {
  EXPECT_EQ(remembered_bits("var x : [0, 3]; var u : [0, 255]; next x == (x + u) % 4;"), 1U + 2U);
}

TEST(Normalise, FbyNeedsNoClock) { EXPECT_EQ(remembered_bits("var x : [0, 1]; var y : [0, 1]; y == 0 fby x;"), 1U); }

TEST(Normalise, ATuneIsOneCounter) {
  std::string tune = "var x : [0, 6]; x == ";
  for (int note = 0; note < 1000; ++note) tune += std::to_string(note % 7) + " fby ";
  EXPECT_EQ(remembered_bits(tune + "x;"), 10U);
}

TEST(Normalise, OnlyAFarValueIsGuessed) {
  EXPECT_EQ(system_of("var a : [0, 9]; var b : [0, 9]; a <= b @ 50;").inputs.size(), 3U);
  EXPECT_EQ(system_of("var a : [0, 9]; var b : [0, 9]; a <= b @ 1;").inputs.size(), 2U);
  EXPECT_EQ(system_of("var a : [0, 9]; var b : [0, 9]; first a <= b @ 50;").inputs.size(), 2U);
}

TEST(Normalise, ADeadlineCostsTheSameHoweverItIsSpelled) {
  EXPECT_EQ(remembered_bits("var g : [0, 1]; g @ 6 == 1;"), 3U);
  EXPECT_EQ(remembered_bits("var g : [0, 1]; first next next next next next next g == 1;"), 3U);
}

TEST(Normalise, AFamilyOfClausesIsOneTable) {
  const TransitionSystem system =
      system_of("var x : [0, 99]; forall i in 0..99 { next x eq i -> x eq i or x eq (i * 7) % 100; }");
  EXPECT_EQ(system.constraints.size(), 1U);
  EXPECT_EQ(system.terms.tables.size(), 1U);
}

TEST(Normalise, AValueForEachTimeIsTwoLookUps) {
  EXPECT_EQ(system_of("var x : [0, 9]; forall t in 0..999 { x @ t == t * t % 10; }").constraints.size(), 2U);
  EXPECT_EQ(system_of("var x : [0, 1]; forall t in 0..999 { x @ (2 * t) == t % 3 / 2; }").constraints.size(), 2U);
}

TEST(Normalise, AnAllDifferentOverTimeHasANodeForEachSetOfValues) {
  const Result result = solve(parse_model("var x : [0, 5]; alldifferent (t in 0..5) (x @ t);"));
  EXPECT_EQ(result.statistics.nodes, 64U);
  EXPECT_EQ(result.statistics.pruned, 0U);
}

TEST(Normalise, AlignedUntilsShareTheLongestLag) {
  const std::string text = "var x : [0, 2]; 1 until x eq 1; 1 until next next x eq 2;";
  EXPECT_EQ(system_of(text, {.align_untils = true}).goal_lag, 2U);
  EXPECT_EQ(system_of(text).goal_lag, std::nullopt);
}

TEST(Normalise, RefusesToRememberPastTheLimit) {
  const auto delayed = [](int count) {
    return "var x[" + std::to_string(count) + "] : [0, 4294967295]; var y : [0, 4294967295];" + "forall i in 0.." +
           std::to_string(count - 1) + " { y != 0 fby x[i]; }";
  };
  EXPECT_EQ(remembered_bits(delayed(2048)), kMaxKeyBits);
  EXPECT_THROW(system_of(delayed(2049)), InputError);
}

}  // namespace
}  // namespace stcsp::detail
