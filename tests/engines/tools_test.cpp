// What the engines write for other programs.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/models.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

TEST(EngineTools, AStrategyAsLogicCompilesAndKeepsItsRules) {
  const TemporaryFolder folder;
  folder.write("game.csp", R"(var push : [-2, 3]; var pull : [-3, 2]; var level : [-10, 10];
first level == 5; next level == level + push + pull; eventually level ge 4;)");
  folder.write("play.c", R"(#include "game.h"
int main(void) {
  controller_state state = controller_start();
  controller_inputs in;
  controller_outputs out;
  int level = 5, time;
  for (time = 0; time < 500; ++time) {
    in.push = time < 250 ? time * time % 6 - 2 : -2;
    if (!controller_step(&state, &in, &out) || out.level != level || out.pull < -3 || out.pull > 2) return 1;
    level += in.push + out.pull;
  }
  in.push = 4;
  return controller_step(&state, &in, &out) || !controller_goal_met(&state);
}
)");
  const Outcome outcome = run_shell(
      "stcsp-query control game.csp --inputs push --engine bdd -o game.h && "
      "cc -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror play.c -o play && ./play",
      {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("gates"));
}

TEST(EngineTools, AbcFindsTheGoalTimeInTheAigerFile) {
  if (run_shell("command -v berkeley-abc").exit_code != 0) GTEST_SKIP() << "berkeley-abc is not installed";
  const TemporaryFolder folder;
  folder.write("flags.csp", flags_text(5));
  const Outcome outcome = run_shell("stcsp-query convert flags.csp -o f.aig && berkeley-abc -c 'read f.aig; bmc3 -F 9'",
                                    {.folder = folder.path()});
  EXPECT_THAT(outcome.out, HasSubstr("asserted in frame 5")) << outcome;
}

TEST(EngineTools, AbcReadsAnAigerFileWhoseVariablesAreNamedLikeOurLatches) {
  if (run_shell("command -v berkeley-abc").exit_code != 0) GTEST_SKIP() << "berkeley-abc is not installed";
  const TemporaryFolder folder;
  folder.write("m.csp", R"(var _register0 : bool; var _register1 : [0, 3]; var __register1 : bool; local _input : bool;
first _register1 == 0; next _register1 == min (_register1 + _register0, 3); _input == __register1;
eventually _register1 eq 2;)");
  const Outcome outcome = run_shell("stcsp-query convert m.csp -o m.aig && berkeley-abc -c 'read m.aig; bmc3 -F 9'",
                                    {.folder = folder.path()});
  EXPECT_THAT(outcome.out, HasSubstr("asserted in frame 2")) << outcome;
}

TEST(EngineTools, TheEnvironmentDoesNotReachTheSatSolver) {
  const TemporaryFolder folder;
  const RunOptions flags{.input = flags_text(5), .folder = folder.path()};
  const std::string command = "stcsp-solve - --plan --engine pdr";
  const Outcome plain = run_shell(command, flags);
  const Outcome steered = run_shell(
      "CADICAL_API_TRACE=calls CADICAL_VERBOSE=3 CADICAL_REVERSE=1 CADICAL_SHUFFLE=1 " + command + " && ls", flags);
  EXPECT_EQ(steered.exit_code, 0) << steered;
  EXPECT_EQ(steered.out, plain.out);
}

TEST(EngineTools, StatisticsNameTheEngineAndAnUnfitOneIsBadUsage) {
  const RunOptions flags{.input = flags_text(4)};
  EXPECT_THAT(run_shell("stcsp-solve - --exists --engine sat --stats /dev/stderr", flags).err,
              HasSubstr(R"("engine": "sat")"));
  EXPECT_EQ(run_shell("stcsp-solve - --engine sat", flags).exit_code, 2);
  EXPECT_EQ(run_shell("stcsp-solve - --exists --engine smt", flags).exit_code, 2);
}

TEST(EngineTools, ALimitOnAllSolutionsNamesTheQuestionsThatRemain) {
  const Outcome outcome = run_shell("stcsp-solve - --max-nodes 100", {.input = flags_text(12)});
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("--plan"));
}

}  // namespace
}  // namespace stcsp::testing
