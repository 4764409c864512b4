#include <algorithm>
#include <array>
#include <sstream>

#include "stcsp/stcsp.hpp"
#include "tools/solve/solve_tool.hpp"

namespace stcsp::testing {
namespace {

class PlanQueryTool : public SolveTool {
 protected:
  PlanQueryTool() {
    folder.write(
        "walk.csp",
        "var x : [0, 9]; var odd : bool; odd == x % 2; first x == 0; abs (next x - x) == 1; eventually x eq 2;");
  }
  void SetUp() override {
    if (!file_exists(tool("stcsp-solve"))) GTEST_SKIP() << "the tools are off";
  }
};

TEST_F(PlanQueryTool, AfterBeginsWithALogThatMayLackDefinedColumns) {
  folder.write("past.csv", "x\n0\n1\n0\n");
  const Outcome outcome = run({"walk.csp", "--plan", "--after", "past.csv", "--to-goal", "--show", "x"});
  EXPECT_EQ(outcome.out, "_time,x\n0,0\n1,1\n2,0\n3,1\n4,2\n");
  EXPECT_EQ(outcome.err, "goal time 4\n");
  folder.write("jump.csv", "x,odd\n0,0\n2,0\n");
  EXPECT_EQ(run({"walk.csp", "--plan", "--after", "jump.csv"}).exit_code, 1);
  folder.write("two.csv", "_sample,x\n0,0\n1,0\n");
  expect_refusal({"walk.csp", "--plan", "--after", "two.csv"}, "several traces");
  expect_refusal({"walk.csp", "--after", "past.csv"}, "need --plan");
  expect_refusal({"walk.csp", "--plan", "--after", "past.csv", "-o", "past.csv"}, "past.csv");
}

TEST_F(PlanQueryTool, CountNumbersThePlansAndBelowIsStrict) {
  const Outcome csv = run({"walk.csp", "--plan", "--count", "5", "--below", "5", "--to-goal", "--show", "x"});
  EXPECT_EQ(csv.out, "_sample,_time,x\n0,0,0\n0,1,1\n0,2,2\n1,0,0\n1,1,1\n1,2,0\n1,3,1\n1,4,2\n");
  EXPECT_EQ(csv.err, "plan 0: goal time 2\nplan 1: goal time 4\n");
  const Outcome json = run({"walk.csp", "--plan", "--count", "2", "--format", "json"});
  EXPECT_TRUE(json.out.starts_with("[{\"goal_time\": 2,"));
  EXPECT_TRUE(holds_text(json.out, "}\n,{\"goal_time\": 4,"));
  const Outcome none = run({"walk.csp", "--plan", "--below", "2"});
  EXPECT_EQ(none.exit_code, 1);
  EXPECT_EQ(none.out, "no plan\n");
}

TEST(ReuseExamples, TheRobotSlipsOnceAndComesHomeThroughTheFarDoor) {
  if (!file_exists(tool("example-replan"))) GTEST_SKIP() << "the examples are off";
  const Outcome outcome = run_program({tool("example-replan")});
  EXPECT_TRUE(outcome.out.starts_with("time 0: at (0, 0), home at time 12\n")) << outcome;
  EXPECT_TRUE(holds_text(outcome.out, "time 3: at (2, 0), home at time 13\n"));
  EXPECT_TRUE(holds_text(outcome.out, "at (3, 4)"));
  EXPECT_TRUE(outcome.out.ends_with("time 21: at (0, 0), home at time 21\n")) << outcome;
}

TEST(ReuseExamples, TheGeneratedRostersCoverEveryShift) {
  if (!file_exists(tool("example-columns"))) GTEST_SKIP() << "the examples are off, or Clp is not installed";
  const Outcome outcome = run_program({tool("example-columns")});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  std::istringstream lines(outcome.out);
  std::string line;
  std::getline(lines, line);
  // A week has 76 shifts, and a nurse works at most 5 of them.
  const int bound = std::stoi(line.substr(std::string("at least ").size()));
  EXPECT_GE(bound, 16);
  std::vector<std::string> rosters;
  while (std::getline(lines, line) && line.size() == 28) rosters.push_back(line);
  EXPECT_EQ(line, std::to_string(rosters.size()) + " nurses");
  EXPECT_GE(std::ssize(rosters), bound);
  for (const std::string& roster : rosters) {
    for (const char* broken : {"NE", "NL", "LE", "NNNN", "E.E", "L.L", "N.N"}) EXPECT_FALSE(holds_text(roster, broken));
  }
  for (std::size_t day = 0; day < 28; ++day) {
    const auto working = [&](char shift) {
      return std::ranges::count(rosters, shift, [&](const std::string& one) { return one[day]; });
    };
    EXPECT_GE(std::min(working('E'), working('L')), day % 7 >= 5 ? 3 : 5);
    EXPECT_GE(working('N'), 2);
  }
}

}  // namespace
}  // namespace stcsp::testing
