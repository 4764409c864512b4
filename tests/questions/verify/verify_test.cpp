#include "stcsp/verify.hpp"

#include <gmock/gmock.h>

#include <string>

#include "harness/program.hpp"
#include "harness/tuning.hpp"
#include "stcsp/c/verify.h"
#include "stcsp/error.hpp"
#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// No move is listed from 3.
constexpr const char* kStuck = R"(var level : [0, 3];
first level == 0;
table (level, next level) in {(0, 0), (0, 1), (1, 0), (1, 2), (2, 1), (2, 3)};
)";
constexpr const char* kWalker = R"(var move : [-1, 1];
var x : [0, 5];
first x == 0;
next x == x + 2 * move;
)";

Verification verified(const std::string& text, const VerifyOptions& checks = {}) {
  return verify(parse_model(text), checks);
}

// For each assertion the time of its failure; -1 if it holds, and -2 if a solution breaks it.
std::vector<std::int64_t> times_of(const Verification& result) {
  std::vector<std::int64_t> times;
  for (const AssertionResult& checked : result.assertions) {
    times.push_back(!checked.failure ? -1 : static_cast<std::int64_t>(checked.failure->time.value_or(-2)));
  }
  return times;
}

std::vector<std::size_t> lines_of(const std::vector<SourceConstraint>& constraints) {
  std::vector<std::size_t> lines;
  lines.reserve(constraints.size());
  for (const SourceConstraint& constraint : constraints) lines.push_back(constraint.line);
  return lines;
}

TEST(Verify, EachAssertionGetsItsOwnLeastTimeAlsoInARunThatGetsStuck) {
  const Verification result =
      verified(std::string(kStuck) + "assert level < 3; assert level <= 3; assert next level != 1; assert level != 2;");
  EXPECT_THAT(times_of(result), ElementsAre(3, -1, 1, 2));
  const Deadlock deadlock = result.deadlock.value_or(Deadlock());
  EXPECT_EQ(deadlock.run.trace, (Trace{{{0}, {1}, {2}, {3}}, {}}));
  EXPECT_THAT(lines_of(deadlock.constraints), ElementsAre(3));
  EXPECT_THAT(deadlock.ranges, IsEmpty());
}

TEST(Verify, AMoveThatARangeForbidsIsADeadlockUnlessItIsAChoice) {
  const Deadlock deadlock = verified(kWalker).deadlock.value_or(Deadlock());
  EXPECT_EQ(deadlock.run.trace, (Trace{{{-1, 0}}, {}}));
  EXPECT_THAT(lines_of(deadlock.constraints), ElementsAre(4));
  EXPECT_THAT(lines_of(deadlock.ranges), ElementsAre(2));
  EXPECT_TRUE(verified(kWalker, {{"move"}}).holds());
  EXPECT_THROW(verified(kWalker, {{"mvoe"}}), InputError);
}

TEST(Verify, WhatReadsAnOpenValueFailsOneStepLater) {
  const Verification result = verified(std::string(kWalker) + R"(var speed : [0, 1]; speed == abs move;
    local far : bool; far == x + move gt 4; assert speed == 0; assert x == 0; assert not far;)",
                                       {{"move"}});
  EXPECT_THAT(result.open, ElementsAre(0, 2));
  EXPECT_THAT(times_of(result), ElementsAre(1, 1, -1));
}

TEST(Verify, AModelWithNoRunDeadlocksAtOnceAndWarns) {
  const Verification result =
      verified("var x : [0, 3];\nx > 1;\nx != 3;\nx < 2;\nassert x == 0; assert eventually x eq 0;");
  const Deadlock deadlock = result.deadlock.value_or(Deadlock());
  EXPECT_EQ(deadlock.run.time, 0U);
  EXPECT_THAT(lines_of(deadlock.constraints), ElementsAre(2, 4));
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("no run can start"), HasSubstr("no solution")));
}

TEST(Verify, ADeadlockIsFoundAmongTooManyMovesToList) {
  const Verification result = verified(R"(var x : [0, 1000000000]; var y : [0, 1000000000]; first x == 0; first y == 0;
    next x > x + 300000000; next x < x + 300000003; next y >= next x; next y <= next x + 1;)");
  EXPECT_EQ(result.deadlock.value_or(Deadlock()).run.time, 3U);
}

TEST(Verify, KeepsTheSymmetryOfTheModel) {
  const Model model = parse_model(R"(var who : [0, 7]; var leave : bool; var at[8] : [0, 2]; first at == 0;
    at[who] ne 1 or not any (i in 0..7) (at[i] eq 2); leave -> at[who] eq 2;
    forall i in 0..7 { next at[i] == if who ne i then at[i] else if leave then 0 else min (at[i] + 1, 2); }
    assert sum (i in 0..7) (at[i] eq 2) <= 1;)");
  const Lowered at_once("guidance.");
  Options options{.threads = 1, .limits = {.tuning = &at_once}};
  options.engine = Engine::Explicit;
  const Verification result = verify(model, {{"who", "leave"}}, options);
  EXPECT_TRUE(result.holds());
  EXPECT_GT(result.statistics.symmetric, 0U);
  EXPECT_LT(result.statistics.nodes, 500U);  // of 1,280 states
}

TEST(Verify, RecurringGoalsAreTheFairnessOfTheOtherAssertions) {
  const std::string model =
      R"(var push : bool; var level : [0, 3]; first level == 0; next level == min (3, level + push);
    assert eventually always level eq 3; assert always eventually level eq 3; assert level lt 3 until level eq 3;
    assert level eq 1 -> eventually level eq 2; assert level eq 1 -> (level eq 1 until level eq 2);
    assert level eq 1 -> (level eq 1 until level eq 3); assert push -> eventually level gt 0;
    assert eventually always push;)";
  EXPECT_THAT(times_of(verified(model)), ElementsAre(-2, -2, -2, -2, -2, -2, -1, -2));
  EXPECT_THAT(times_of(verified(model + "always eventually push;")), ElementsAre(-1, -1, -1, -1, -1, -2, -1, -2));
}

TEST(Includes, WarnsOfRunsThatGetStuckAndOfNoSolution) {
  const Model property = parse_model("var level : [0, 3];\nlevel < 3;");
  EXPECT_THAT(includes(property, parse_model(kStuck)).warnings, ElementsAre(HasSubstr("<text>:2 at time 3")));
  EXPECT_THAT(includes(solve(property).automaton, parse_model(kStuck)).warnings, ElementsAre(HasSubstr("at time 3")));
  EXPECT_THAT(includes(parse_model("var level : [0, 2];"), parse_model(kStuck)).warnings,
              ElementsAre(HasSubstr("the range of 'level' at time 3")));
  EXPECT_THAT(includes(property, parse_model("var level : [0, 3]; level == 0; eventually level eq 1;")).warnings,
              ElementsAre(HasSubstr("no solution")));
  EXPECT_THAT(includes(property, parse_model("var level : [0, 3]; level == 0;")).warnings, IsEmpty());
}

TEST(Includes, ALocalOfThePropertyMustStayInItsRange) {
  const Model model = parse_model("var y : [0, 1]; var x : [0, 1]; x + next x + next next x <= 2;");
  const auto missing = [&](const std::string& most) {
    const std::string streak = "var x : [0, 1]; local n : [0, " + most + "]; first n == 0; next n == x * (n + 1);";
    return includes(parse_model(streak), model).missing;
  };
  EXPECT_FALSE(missing("2"));
  EXPECT_THAT(missing("1").value_or(Trace()).stem.at(0), ElementsAre(1, ::testing::_));
}

TEST(Includes, BuildsNoAutomaton) {
  const Model bits = parse_model(
      "var b[40] : bool; var i : [0, 39]; var odd : bool; first odd == 0; next odd == not odd;"
      "forall k in 0..39 { first b[k] == 0; next b[k] == (b[k] or i eq k); }");
  const Options options{.limits = {.max_nodes = 20'000'000}};
  EXPECT_FALSE(includes(parse_model("var b[40] : bool; b[7] <= next b[7];"), bits, {}, options).missing);
  EXPECT_TRUE(includes(parse_model("var b[40] : bool; b[7] + b[8] <= 1;"), bits, {}, options).missing);
}

TEST(FiniteGoal, GoalsThatAreSeenLateStillGetTheEarliestTime) {
  // After y = 1 both goals are met by time 2 and seen at 5. After y = 0 they are met by 3 and seen at 3.
  const Model model = parse_model(R"(var t : [0, 5]; var y : bool; first t == 0; next t == t + 1; next y == y;
    eventually t eq (if y then 0 else 3); eventually next (t, 3) eq (if y then 5 else 3);)");
  EXPECT_EQ(find_finite_goal(model).time, 2U);
  EXPECT_FALSE(find_finite_goal(model, {}, 1).decided);
}

TEST(FiniteGoal, AGoalThatOnlyFairnessRulesOutHasNone) {
  const std::string climb = "var x : [0, 3]; first x == 0; always eventually x eq 0; eventually x eq 3;";
  EXPECT_EQ(find_finite_goal(parse_model(climb + "next x == x + 1;"), {}, 1'000'000).time, 3U);
  const FiniteGoal fair = find_finite_goal(parse_model(climb + "next x >= x;"), {}, 1'000'000);
  EXPECT_TRUE(fair.decided && !fair.time);
}

TEST(FiniteGoal, NeedsNoSearchWhereEveryRunGoesOn) {
  const Model model = parse_model(R"(var up : bool; var n : [0, 999999999999]; first n == 0;
    next n == (n + 2 * up) % 1000000000000; eventually n eq 7;)");
  const FiniteGoal goal = find_finite_goal(model, {}, 100'000);
  EXPECT_TRUE(goal.decided && !goal.time);
}

TEST(VerifyInC, ReportsEachFinding) {
  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  stcsp_model* property = nullptr;
  ASSERT_EQ(stcsp_model_parse(context, (std::string(kStuck) + "assert level != 2;").c_str(), &model), STCSP_OK);
  ASSERT_EQ(stcsp_model_parse(context, "var level : [0, 3]; level < 3;", &property), STCSP_OK);
  std::string seen;
  const auto visit = [](const stcsp_finding* finding, void* user) {
    *static_cast<std::string*>(user) +=
        std::to_string((finding->assertion != nullptr ? finding->assertion : finding->blocking)->line) + "@" +
        std::to_string(finding->time) + "=" + std::to_string(*stcsp_trace_values(finding->failure, finding->time)) +
        " ";
  };
  bool holds = true;
  EXPECT_EQ(stcsp_verify(context, model, nullptr, 0, true, visit, &seen, &holds), STCSP_OK);
  EXPECT_FALSE(holds);
  EXPECT_EQ(seen, "4@2=2 3@3=3 ");
  stcsp_trace* missing = nullptr;
  EXPECT_EQ(stcsp_model_includes(context, property, model, false, &missing), STCSP_OK);
  EXPECT_EQ(missing, nullptr);
  EXPECT_THAT(stcsp_warning(context, 0), HasSubstr("gets stuck"));
  stcsp_model_free(property);
  stcsp_model_free(model);
  stcsp_context_free(context);
}

class VerifyTool : public ::testing::Test {
 protected:
  VerifyTool() {
    folder.write("walker.csp", std::string(kWalker) + "assert x != 4;\n");
    folder.write("stuck.csp", kStuck);
  }
  [[nodiscard]] Outcome shell(const std::string& line) const { return run_shell(line, {.folder = folder.path()}); }

  TemporaryFolder folder;
};

TEST_F(VerifyTool, PrintsEachVerdictAndThenARunWithEmptyCells) {
  const Outcome outcome = shell("stcsp-query verify walker.csp --choices move");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(outcome.out,
            "walker.csp:5: fails at time 2: assert x != 4;\nno deadlock: holds\n_time,move,x\n0,1,0\n1,1,2\n2,,4\n");
  EXPECT_EQ(shell("stcsp-query verify walker.csp --choices move --no-deadlock --changes -o run.txt").out,
            "walker.csp:5: fails at time 2: assert x != 4;\n");
  EXPECT_EQ(folder.read("run.txt"), "time 0: move = 1, x = 0\ntime 1: x = 2\ntime 2: x = 4\n");
}

TEST_F(VerifyTool, TheExampleOfTheDocsWorksAsPrinted) {
  const std::string page = read_file(source_path("docs/verify.md"));
  const auto block = [&](const std::string& fence) {
    const std::size_t begin = page.find(fence) + fence.size();
    return page.substr(begin, page.find("```", begin) - begin);
  };
  EXPECT_EQ(shell(block("```sh\n")).out, block("```text\n"));
}

TEST_F(VerifyTool, ADeadlockNamesWhatBlocksIt) {
  EXPECT_THAT(shell("stcsp-query verify walker.csp").out,
              HasSubstr("deadlock at time 0: the next step is blocked by\n  walker.csp:4: next x == x + 2 * move;\n"
                        "  walker.csp:2: the range [0, 5] of x\nnote: if variables pick the moves, name them with "
                        "--choices"));
  EXPECT_EQ(shell("stcsp-solve stuck.csp -o a.json && stcsp-query verify a.json").exit_code, 2);
}

TEST_F(VerifyTool, IncludedComesWithItsWarning) {
  folder.write("low.csp", "var level : [0, 3];\nlevel < 3;\n");
  const Outcome outcome = shell("stcsp-query includes low.csp stuck.csp");
  EXPECT_EQ(outcome.out, "included\n");
  EXPECT_THAT(outcome.err, ::testing::StartsWith("warning: a run breaks low.csp:2 at time 3"));
}

TEST_F(VerifyTool, UnsatisfiableSaysWhenTheGoalMayStillBeReached) {
  // Every run ends after 30 steps, and the goal is too deep for a small search.
  folder.write("ends.csp", R"(var i : [0, 29]; var b[30] : bool; not b[i];
    forall k in 0..29 { first b[k] == 0; next b[k] == (b[k] or i eq k); } eventually sum (b) ge 29;)");
  const Outcome outcome = shell("stcsp-solve ends.csp --exists --engine bdd");
  EXPECT_EQ(outcome.out, "unsatisfiable\n");
  EXPECT_THAT(outcome.err, HasSubstr("one that gets stuck may still reach the goal"));
}

}  // namespace
}  // namespace stcsp::testing
