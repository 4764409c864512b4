// What games write, and what `stcsp-query control` says.
#include <atomic>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "support/grow.hpp"

namespace stcsp::testing {
namespace {

class GameFiles : public ::testing::Test {
 protected:
  Outcome shell(const std::string& script) { return run_shell(script, {.folder = folder.path()}); }
  // The exit code of a C program whose `main` has this body.
  int run_c(const std::string& head, const std::string& body) {
    folder.write("main.c", head + "\nint main(void) {\ncontroller_state state = controller_start();\n" + body + "}\n");
    const Outcome built = shell("cc -std=gnu99 -Wall -Wextra -pedantic -Werror main.c");
    EXPECT_EQ(built.exit_code, 0) << built;
    return shell("./a.out").exit_code;
  }

  TemporaryFolder folder;
};

TEST_F(GameFiles, OnlyRecurringGoalsMakeVersionTwo) {
  folder.write("m.csp", "var x : bool; always eventually x;");
  EXPECT_THAT(shell("stcsp-solve m.csp -o -  --format json").out, HasSubstr(R"("version": 2)"));
  EXPECT_THAT(shell("stcsp-solve m.csp -o - --format hoa").out, HasSubstr("deterministic\n--BODY--"));
  const Outcome edited = shell(R"(stcsp-query convert m.csp --format json | sed 's/"version": 2/"version": 1/' |
                                  stcsp-query info -)");
  EXPECT_THAT(edited.err, HasSubstr("not weak"));
}

TEST_F(GameFiles, AnAutomatonWithAssumptionsIsRefusedAsAGame) {
  folder.write("m.csp", "var a : bool; var x : bool; assume a; x == a;");
  const Outcome outcome = shell("stcsp-solve m.csp -o m.json && stcsp-query control m.json --inputs a");
  EXPECT_THAT(folder.read("m.json"), HasSubstr(R"("assumptions": true)"));
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("the model itself"));
}

TEST_F(GameFiles, TheCStepReturnsZeroForInputsThatBreakAnAssumption) {
  folder.write("m.csp", "var a : [0, 9]; var x : [0, 9]; assume a <= 4; x == 2 * a;");
  for (const char* script : {"stcsp-query control m.csp --inputs a -o c.h",
                             "stcsp-query control m.csp --inputs a -o c.json && stcsp-query convert c.json -o c.h"}) {
    ASSERT_EQ(shell(script).exit_code, 0);
    EXPECT_EQ(run_c("#include \"c.h\"", R"(controller_inputs kept = {3}, broken = {5};
        controller_outputs out;
        return controller_step(&state, &kept, &out) && !controller_step(&state, &broken, &out) ? out.x : 99;)"),
              6);
  }
}

TEST_F(GameFiles, ExplainShowsThePlayAndWritesAnOpponentThatWorksInC) {
  folder.write("m.csp", "var a : bool; var x : bool;\nx <= 1;\nx == a;\n");
  const Outcome outcome = shell("stcsp-query control m.csp --inputs a --simultaneous --explain -o c.h");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("constraints:\nm.csp:3: x == a;\nin this play"));
  EXPECT_THAT(outcome.out, HasSubstr("_time,a,x\n0,"));
  EXPECT_EQ(run_c("#include \"c.h\"", R"(controller_inputs in = {.x = 0};
      controller_outputs out;
      return controller_step(&state, &in, &out) ? out.a : 99;)"),
            1);
  EXPECT_EQ(shell("stcsp-query control m.csp --inputs a --simultaneous -o none.json").exit_code, 1);
  EXPECT_FALSE(file_exists(folder.path("none.json")));
}

TEST_F(GameFiles, ExplainTakesASavedAutomatonEvenWithNoSolution) {
  for (const char* constraint : {"a <= 0;", "a > 1;", "eventually a;"}) {
    folder.write("m.csp", std::string("var a : bool; var x : bool;") + constraint);
    const Outcome outcome = shell("stcsp-solve m.csp -o m.json; stcsp-query control m.json --inputs a --explain");
    EXPECT_EQ(outcome.exit_code, 1) << outcome;
    EXPECT_THAT(outcome.out, HasSubstr("_time,a,x"));
  }
}

TEST_F(GameFiles, AFieldKeepsItsNameUnlessThatIsAMacro) {
  folder.write("m.csp", "var I : bool; var B0 : bool; var SIZE_MAX : bool; var I_ : bool; B0 == I; SIZE_MAX == I_;");
  ASSERT_EQ(shell("stcsp-query control m.csp --inputs I,I_ -o c.h").exit_code, 0);
  const std::string step = "controller_outputs out; controller_step(&state, &in, &out);";
  EXPECT_EQ(run_c("#include \"c.h\"", "controller_inputs in = {.I = 1};" + step + "return 2 * out.B0 + out.SIZE_MAX;"),
            2);
  EXPECT_EQ(run_c("#include <complex.h>\n#include <stdint.h>\n#include <termios.h>\n#include \"c.h\"",
                  "controller_inputs in = {.I__ = 1};" + step + "return 2 * out.B0_ + out.SIZE_MAX_;"),
            2);
}

TEST_F(GameFiles, HoaPropositionsDifferAndAStrategyNamesItsOwn) {
  folder.write("m.json", R"({"format": "stcsp-automaton", "version": 1, "initial": 0,
      "variables": [{"name": "x", "min": 0, "max": 3}, {"name": "x.0", "min": 0, "max": 1}],
      "states": [{"accepting": true, "edges": [{"to": 0, "values": [[0, 3], 1]}]}]})");
  EXPECT_THAT(shell("stcsp-query convert m.json --format hoa").out, HasSubstr(R"(AP: 3 "x.0_" "x.1" "x.0")"));
  EXPECT_THAT(shell("stcsp-query control m.json --inputs x --format hoa").out, HasSubstr("controllable-AP: 2\n"));
  EXPECT_THAT(shell("stcsp-query control m.json --inputs x.0 --format hoa --explain").out,
              HasSubstr("controllable-AP: 2\n"));
}

TEST(GameLimits, AStopIsHeededWhileALargeVectorGrows) {
  const std::atomic<bool> cancelled{true};
  Limits limits;
  limits.cancel = &cancelled;
  detail::Budget budget(limits);
  std::vector<char> items(std::size_t{9} << 20, 'x');
  EXPECT_THROW(detail::make_room(items, items.capacity(), &budget), Stopped);
  EXPECT_EQ(items.size(), std::size_t{9} << 20);
  EXPECT_EQ(items.back(), 'x');
}

}  // namespace
}  // namespace stcsp::testing
