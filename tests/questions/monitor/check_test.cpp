#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

const std::string kSmooth =
    "var temp : [-2147483648, 2147483647]; var alarm : [0, 1];\n"
    "abs (next temp - temp) <= 1000;\ntemp gt 50000 -> next alarm;\n";
const std::string kWaiting =
    "var req : [0, 1]; var waited : [0, 9];\nwaited <= 1;\n"
    "waited == req + (0 fby waited) * req;\n";

CheckReport checked(const std::string& model, const std::string& log, const CheckOptions& options = {}) {
  const TemporaryFolder folder;
  CheckReport last;
  const bool accepted = check_log(
      parse_model(model, {.file_name = "m.csp"}), folder.write("log.csv", log),
      [&](const CheckReport& report) { last = report; }, options);
  EXPECT_EQ(accepted, last.accepted());
  return last;
}

TEST(Follow, AWideModelIsCheckedWithoutASearch) {
  const CheckOptions no_search{.search = {.limits = {.max_nodes = 1}}};
  EXPECT_EQ(checked(kSmooth, "temp,alarm\n20000,0\n20950,0\n", no_search).verdict, Verdict::Prefix);
  EXPECT_EQ(checked(kSmooth, "temp,alarm\n50001,0\n", no_search).verdict, Verdict::Prefix);
  EXPECT_EQ(checked(kSmooth, "temp,alarm,_loop\n0,0,0\n900,0,1\n0,1,1\n", no_search).verdict, Verdict::Solution);
}

TEST(Follow, TheBrokenConstraintHasItsOwnTimeIndicesAndValues) {
  const CheckReport report =
      checked("var a[2] : [0, 9];\nforall i in 0..1 {\n  next a[i] >= a[i];\n}", "a_0,a_1\n1,5\n2,6\n3,4\n");
  EXPECT_EQ(report.time, 2U);
  EXPECT_EQ(report.line, 4U);
  EXPECT_THAT(report.message, HasSubstr("m.csp:3: broken at time 1: next a[i] >= a[i]; (with i = 1)\n"
                                        "  at time 1: a[1] = 6\n  at time 2: a[1] = 4\n"));
}

TEST(Follow, OfTwoUntilsTheOneThatIsStillOwedIsBlamed) {
  const std::string model = "var x : [0, 9];\nx lt 3 until x eq 1;\nx lt 5 until x eq 9;";
  EXPECT_THAT(checked(model, "x\n1\n7\n").message, HasSubstr("m.csp:3: broken at time 1"));
  const CheckReport lasso = checked(model, "x,_loop\n1,1\n");
  EXPECT_EQ(lasso.verdict, Verdict::NeverMet);
  ASSERT_EQ(lasso.unmet.size(), 1U);
  EXPECT_EQ(lasso.unmet[0].line, 3U);
}

TEST(Follow, AConstraintOnAFarTimeIsBlamedForAnEarlyRow) {
  for (const std::string most : {"9", "300"}) {
    const std::string model = "const M = " + most + "; var a : [0, M]; var b : [0, M];\na <= b @ 4;";
    const CheckReport report = checked(model, "a,b\n0,0\n7,0\n0,0\n0,0\n0,6\n0,0\n");
    EXPECT_EQ(report.time, 4U);
    EXPECT_THAT(report.message, HasSubstr("m.csp:2: broken at time 1"));
  }
}

TEST(Follow, ALoopMustMeetARecurringGoal) {
  const std::string model = "var x : [0, 2];\nalways eventually x eq 1;\nx eq 1 -> eventually x eq 2;";
  EXPECT_EQ(checked(model, "x,_loop\n0,1\n1,1\n2,1\n").verdict, Verdict::Solution);
  const CheckReport report = checked(model, "x,_loop\n2,0\n0,1\n1,1\n");
  EXPECT_EQ(report.verdict, Verdict::NeverMet);
  EXPECT_THAT(report.message, HasSubstr("recurring goal"));
}

TEST(Follow, TheTimeIsTheFirstRowWithNoWayOn) {
  const CheckReport report = checked("var x : [0, 99];\nnext x >= x;\neventually x eq 6;", "x\n1\n5\n7\n7\n9\n3\n");
  EXPECT_EQ(report.time, 2U);
  EXPECT_THAT(report.message, HasSubstr("no solution goes on from there\nm.csp:2: broken at time 4"));
}

TEST(Follow, ThatRowIsFoundAfterMoreRowsThanAreKept) {
  std::string log = "x,lost\n";
  for (int row = 0; row < 130'000; ++row) log.append(row % 2 == 0 ? "0," : "1,").append(row < 70'001 ? "0\n" : "1\n");
  const CheckReport report = checked(
      "var x : [0, 1]; var lost : [0, 1]; next x != x; next lost >= lost;"
      "always eventually not lost;",
      log);
  EXPECT_EQ(report.time, 70'001U);
  EXPECT_EQ(report.line, 70'003U);
}

TEST(Follow, AnEngineDecidesWhereThereAreTooManyWaysToTry) {
  const std::string model = "var x : [0, 2147483647]; next x >= x; eventually x eq 6;";
  const CheckReport report = checked(model, "x\n1\n7\n", {.search = {.engine = Engine::Bdd}});
  EXPECT_EQ(report.verdict, Verdict::Violation);
  EXPECT_EQ(report.time, 1U);
}

TEST(Follow, ALimitLeavesTheRestUnknownUnlessAConstraintIsBroken) {
  const CheckOptions few_nodes{.search = {.limits = {.max_nodes = 100}, .engine = Engine::Explicit}};
  const std::string counter = "var x : [0, 1000000000];\nnext x == (x + 1) % 1000000001;";
  EXPECT_THAT([&] { checked(counter, "x\n1\n2\n", few_nodes); },
              ::testing::ThrowsMessage<Stopped>(HasSubstr("keep every constraint")));
  const CheckReport report = checked(counter, "x\n1\n2\n4\n", few_nodes);
  EXPECT_EQ(report.time, 2U);
  EXPECT_FALSE(report.earliest);
  EXPECT_TRUE(report.broken);
}

TEST(Follow, ADefinedVariableNeedsNoColumn) {
  EXPECT_TRUE(checked(kWaiting, "req\n1\n0\n1\n").accepted());
  EXPECT_THAT(checked(kWaiting, "req\n0\n1\n1\n").message,
              HasSubstr("m.csp:2: broken at time 2: waited <= 1;\n  at time 2: waited = 2"));
  EXPECT_THROW(checked(kWaiting, "waited\n1\n"), InputError);
  EXPECT_THROW(checked(kWaiting, "req,waitd\n1,0\n"), InputError);
}

TEST(Follow, AConstraintThatTheNextRowCannotKeepIsNamed) {
  const CheckReport report = checked("var x : [0, 1]; var sum : [0, 2];\nsum == 0 fby (sum + x);", "x\n1\n1\n1\n");
  EXPECT_EQ(report.time, 2U);
  EXPECT_THAT(report.message, HasSubstr("m.csp:2: broken at time 3"));
}

TEST(Follow, ALocalIsComputedAndItsRangeIsAConstraint) {
  const std::string model = "var x : [0, 1];\nlocal run : [0, 2];\nrun == x + (0 fby run) * x;";
  EXPECT_TRUE(checked(model, "x\n1\n1\n0\n").accepted());
  EXPECT_EQ(checked(model, "x\n0\n1\n1\n1\n").time, 3U);
}

TEST(Follow, SomeValuesMustFitAnUnobservedVariable) {
  const std::string model =
      "var pos : [0, 9]; var seen : [0, 9]; abs (pos - seen) <= 1; next pos == pos; eventually pos eq 4;";
  const CheckOptions hidden{{"pos"}};
  EXPECT_EQ(checked(model, "seen,_loop\n3,1\n5,1\n", hidden).verdict, Verdict::Solution);
  EXPECT_EQ(checked(model, "seen,pos\n3,0\n5,0\n6,0\n", hidden).time, 2U);
  EXPECT_THROW(checked(model, "seen\n3\n"), InputError);
  EXPECT_THROW(checked(model, "seen\n3\n", {{"poss"}}), InputError);
}

TEST(Follow, AcceptingNodesThatEachDieOutMakeNoSolution) {
  const std::string model = "var done : [0, 1]; var x : [0, 1]; eventually done; done -> next x;";
  EXPECT_EQ(checked(model, "x,_loop\n0,1\n", {{"done"}}).verdict, Verdict::NeverMet);
}

TEST(Follow, RowsOutOfOrderAreAnErrorEvenAfterAViolation) {
  EXPECT_THROW(checked("var x : [0, 9]; first x == 0;", "_time,x\n10:00:05,1\n10:00:00,0\n"), InputError);
  EXPECT_THROW(checked("var x : [0, 9]; x == 0;", "x\n1 5\n2 5\n7 5\n"), InputError);
}

}  // namespace
}  // namespace stcsp::testing
