// A saved automaton as a constraint.
#include <gmock/gmock.h>

#include <sstream>

#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

class RegularConstraint : public ::testing::Test {
 protected:
  RegularConstraint() {
    std::ostringstream json;
    write_automaton(
        json, solve(parse_model("var a : [0, 2]; var b : [0, 1]; first a == 0; next a <= a + b; eventually a eq 2;"))
                  .automaton);
    folder.write("climb.json", json.str());
  }
  [[nodiscard]] Model read(const std::string& text) const { return load_model(folder.write("model.csp", text)); }
  void expect_refusal(const std::string& text, const char* cause) const {
    EXPECT_THAT([&] { return read(text); }, ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(cause)));
  }

  TemporaryFolder folder;
};

TEST_F(RegularConstraint, HoldsForEachRowOfAnArrayAsItsModelWould) {
  const std::string head = "var c[2][2] : [0, 2]; c[0][1] + c[1][1] <= 1; forall i in 0..1 {";
  const Model posted = read(head + "regular (c[i]) in \"climb.json\"; }");
  const Model written =
      read(head + "first c[i][0] == 0; next c[i][0] <= c[i][0] + c[i][1]; eventually c[i][0] eq 2; }");
  EXPECT_FALSE(find_difference(solve(posted).automaton, solve(written).automaton));
  EXPECT_EQ(plan(posted).goal_time, 4U);
  EXPECT_EQ(posted.table_files().size(), 1U);
}

TEST_F(RegularConstraint, KeepsTheRangesOfItsEdgesWhole) {
  const std::string variables = "var w[2] : [0, 1000000000]; var b[40] : bool;";
  const Automaton part = solve(parse_model(variables + "w[0] gt 9 -> next w[1] le 5; b[7] or w[1] gt 2;")).automaton;
  std::ostringstream json;
  write_automaton(json, part);
  folder.write("wide.json", json.str());
  const Automaton posted =
      solve(read(variables + "regular (w, b) in \"wide.json\";"), {.limits = {.memory_bytes = 1 << 30}}).automaton;
  EXPECT_LE(posted.edge_count(), 4 * part.edge_count());
  EXPECT_FALSE(find_difference(posted, part));
}

TEST_F(RegularConstraint, IsNamedInAConflict) {
  const Model model = read("var x : [0, 5];\nx < 2;\nregular (x, 1) in \"climb.json\";");
  const std::vector<SourceConstraint> conflict = explain(model);
  ASSERT_EQ(conflict.size(), 2U);
  EXPECT_EQ(conflict[1].text, "regular (x, 1) in \"climb.json\";");
}

TEST_F(RegularConstraint, MayBeAssumedOfTheInputs) {
  const std::string game = "var x : [0, 2]; var seen : bool; seen -> x eq 2; eventually seen;";
  EXPECT_FALSE(control(read(game), {{"x"}}).controllable);
  EXPECT_TRUE(control(read(game + "assume regular (x, 1) in \"climb.json\";"), {{"x"}}).controllable);
}

TEST_F(RegularConstraint, MistakesAreNamed) {
  expect_refusal("var x : bool; regular (x) in \"climb.json\";",
                 "model.csp:1:15: error: the automaton reads 2 variables");
  expect_refusal("var x : bool; regular (x, x) in \"none.json\";", "none.json");
  expect_refusal("var x : bool; regular (x, next x) in \"climb.json\";", "cannot read a later time");
  expect_refusal("var x : bool; regular (x, x) in \"climb.json\" or x;", "whole constraint");
  EXPECT_EQ(read("var regular : bool; regular -> next regular;").variables().size(), 1U);
}

}  // namespace
}  // namespace stcsp::testing
