#include "solve_tool.hpp"

namespace stcsp::testing {
namespace {

constexpr const char* kStairs = R"(enum Move {STAY, UP};
var x : [0, 2]; var move : Move; var p[2] : [7, 7];
first x == 0; next x == x + move; x lt 2 -> move; eventually x eq 2; minimize 5 + x;)";

TEST_F(SolveTool, APlanComesWithItsGoalTimeAndCost) {
  folder.write("stairs.csp", kStairs);
  const Outcome csv = run({"stairs.csp", "--plan", "--show", "move,p[1],x"});
  EXPECT_EQ(csv.out, "_time,move,p[1],x,_loop\n0,UP,7,0,0\n1,UP,7,1,0\n2,STAY,7,2,1\n");
  EXPECT_EQ(csv.err, "goal time 2, cost 11\n");
  const Outcome json = run({"stairs.csp", "--plan", "--format", "json", "--to-goal", "--show", "move"});
  EXPECT_EQ(json.out, R"({"goal_time": 2, "stem": [[1], [1], [0]], "loop": [], "variables": ["move"], "cost": 11})"
                      "\n");
  EXPECT_EQ(json.err, "");
  EXPECT_EQ(run({"-", "--plan"}, {.input = "var x : bool; next x != x; minimize x;"}).err, "mean cost 0.5\n");
}

TEST_F(SolveTool, APlanAtALimitIsPrintedButReplacesNoFile) {
  folder.write("tour.csp", R"(const N = 40; var at : [0, N - 1]; local seen[N] : bool; first at == 0;
forall i in 0..N-1 { seen[i] == (at eq i or (0 fby seen[i])); }
if all (seen) then (next at eq 0) else (not seen[next at]);
eventually all (seen) and at eq 0; minimize abs (next at * next at % 41 - at * at % 43);)");
  folder.write("older.json", "older");
  const Outcome stopped =
      run({"tour.csp", "--plan", "--engine", "explicit", "--max-nodes", "4000000", "-o", "older.json"});
  EXPECT_EQ(stopped.exit_code, 3);
  EXPECT_TRUE(holds_text(stopped.out, R"("optimal": false, "lower_bound": )"));
  EXPECT_TRUE(holds_text(stopped.err, "not proved optimal"));
  EXPECT_EQ(folder.read("older.json"), "older");
}

TEST_F(SolveTool, ChangesShowsOnlyWhatChanged) {
  folder.write("stairs.csp", kStairs);
  const std::string out = run({"stairs.csp", "--plan", "--changes"}).out;
  EXPECT_TRUE(holds_text(out, "STAY"));
  EXPECT_EQ(out.find("p[0]"), out.rfind("p[0]"));
}

TEST_F(SolveTool, APlanIsDrawnWithItsGoalAndLoop) {
  folder.write("stairs.csp", kStairs);
  EXPECT_EQ(run({"stairs.csp", "--plan", "--show", "move", "-o", "plan.svg"}).exit_code, 0);
  for (const char* part : {">move<", ">STAY<", ">goal<", ">loop<"})
    EXPECT_TRUE(holds_text(folder.read("plan.svg"), part));
  EXPECT_FALSE(holds_text(folder.read("plan.svg"), ">x<"));
  EXPECT_FALSE(holds_text(run({"stairs.csp", "--show", "x", "--format", "svg"}).out, "move="));
}

TEST_F(SolveTool, ExistsWritesItsSolution) {
  folder.write("stairs.csp", kStairs);
  const Outcome piped = run({"stairs.csp", "--exists", "-o", "-", "--show", "x"});
  EXPECT_EQ(piped.out, "_time,x,_loop\n0,0,0\n1,1,0\n2,2,1\n");
  EXPECT_EQ(piped.err, "satisfiable\n");
  EXPECT_EQ(run({"stairs.csp", "--exists", "-o", "one.csv"}).out, "satisfiable\n");
  EXPECT_TRUE(folder.read("one.csv").starts_with("_time,x,move,p[0],p[1],_loop\n0,0,UP,7,7,0\n"));
  EXPECT_EQ(run({"conflict.csp", "--exists", "-o", "none.csv"}).exit_code, 1);
  EXPECT_FALSE(file_exists(folder.path("none.csv")));
}

TEST_F(SolveTool, ShowAndToGoalAreCheckedBeforeTheSearch) {
  expect_refusal({"endless.csp", "--plan", "--show", "sean"}, "'sean' is no variable");
  expect_refusal({"endless.csp", "--show", "to"}, "--show needs a trace");
  expect_refusal({"endless.csp", "--to-goal"}, "--to-goal needs --plan");
  expect_refusal({"endless.csp", "--exists", "-o", "one.dot"}, "csv or json");
}

// The cheapest starts of this tour wait for windows to open, and then miss others.
TEST_F(SolveTool, APlanForTheWaitIsFoundWhereTheCheapestNodesLeadNowhere) {
  const Outcome outcome =
      run_shell("stcsp-gen tour 20 150 1 | stcsp-solve - --plan --engine explicit --max-nodes 1000000", here());
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_TRUE(holds_text(outcome.err, "not proved optimal"));
}

TEST_F(SolveTool, AGoalWithNoWayOnGetsANote) {
  const std::string climb = "var x : [0, 5]; first x == 0; eventually x eq 5;";
  const Outcome stuck = run({"-"}, {.input = climb + "next x == x + 1;"});
  EXPECT_EQ(stuck.exit_code, 1);
  EXPECT_TRUE(holds_text(stuck.err, "at time 5"));
  EXPECT_TRUE(holds_text(stuck.err, "idle move"));
  EXPECT_EQ(run({"-"}, {.input = climb + "next x == x + 2;"}).err, "");
}

}  // namespace
}  // namespace stcsp::testing
