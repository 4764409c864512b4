#include <sstream>

#include "stcsp/stcsp.hpp"
#include "tools/solve/solve_tool.hpp"

namespace stcsp::testing {
namespace {

TEST_F(SolveTool, TheVerdictIsOneLineAndTheExitCode) {
  const Outcome yes = run({"goal.csp"});
  EXPECT_EQ(yes.exit_code, 0);
  EXPECT_EQ(yes.out, "satisfiable: 2 states, 3 edges\n");
  EXPECT_EQ(yes.err, "");
  const Outcome no = run({"conflict.csp"});
  EXPECT_EQ(no.exit_code, 1);
  EXPECT_EQ(no.out, "unsatisfiable: 0 states, 0 edges\n");
}

TEST_F(SolveTool, TheSizeIsTheSameWithAndWithoutAnOutputFile) {
  folder.write("guess.csp", "var a : [0, 3]; var b : [0, 3]; a <= b @ 4;");
  for (const char* model : {"goal.csp", "flags.csp", "guess.csp"}) {
    EXPECT_EQ(run({model}).out, run({model, "-o", "out.json"}).out) << model;
  }
}

TEST_F(SolveTool, ADashReadsStandardInputAndWritesStandardOutput) {
  const Outcome outcome = run({"-", "-o", "-"}, {.input = folder.read("goal.csp")});
  EXPECT_EQ(outcome.err, "satisfiable: 2 states, 3 edges\n");
  std::istringstream json(outcome.out);
  EXPECT_EQ(count(read_automaton(json), {.length = 2, .goal_met = true}), "19");
}

TEST_F(SolveTool, TheExtensionPicksTheFormatUnlessOneIsNamed) {
  const std::pair<Words, std::string> cases[] = {{{"-o", "a.json"}, "stcsp-automaton"},
                                                 {{"-o", "a.dot"}, "digraph"},
                                                 {{"-o", "a.HOA"}, "HOA: v1"},
                                                 {{"-o", "a.svg"}, "<svg"},
                                                 {{"-o", "b.json", "--format", "dot"}, "digraph"}};
  for (auto [words, mark] : cases) {
    words.emplace_back("goal.csp");
    EXPECT_EQ(run(words).exit_code, 0);
    EXPECT_TRUE(holds_text(folder.read(words[1]), mark));
  }
}

TEST_F(SolveTool, ThePapersFlagsWork) {
  EXPECT_EQ(run({"-s", "-m100", "-k2", "goal.csp"}).exit_code, 0);
  EXPECT_TRUE(holds_text(folder.read("solutions.dot"), "digraph"));
}

TEST_F(SolveTool, TheBytesAreTheSameForEveryThreadCountAndExactStore) {
  const std::string expected = run({"flags.csp", "--threads", "1", "-o", "-"}).out;
  ASSERT_TRUE(holds_text(expected, "seen[9]"));
  std::istringstream lines(run({"--list-stores"}).out);
  int stores = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.find("lossy") != std::string::npos) continue;
    ++stores;
    for (const char* threads : {"2", "32"}) {
      const Outcome outcome =
          run({"flags.csp", "-o", "-", "--threads", threads, "--store", line.substr(0, line.find(' '))});
      EXPECT_TRUE(outcome.out == expected) << line << ", " << threads << " threads\n" << outcome.err;
    }
  }
  EXPECT_GE(stores, 2);
}

TEST_F(SolveTool, StatisticsDescribeTheRun) {
  ASSERT_EQ(run({"flags.csp", "-D", "N=6", "--threads", "32", "--store", "tbb", "--stats", "stats.json"}).exit_code, 0);
  EXPECT_EQ(statistic("nodes"), 65U);
  EXPECT_EQ(statistic("dominated"), statistic("edges") - 64);
  EXPECT_EQ(statistic("failures"), 0U);
  EXPECT_EQ(statistic("pruned"), 0U);
  EXPECT_EQ(statistic("states"), 65U);
  EXPECT_EQ(statistic("threads"), 32U);
  EXPECT_GT(statistic("store_bytes"), 0U);
  EXPECT_GT(statistic("peak_bytes"), statistic("store_bytes"));
  EXPECT_TRUE(holds_text(folder.read("stats.json"), R"("store": "tbb")"));
  EXPECT_TRUE(holds_text(folder.read("stats.json"), R"("explore": )"));
}

TEST_F(SolveTool, MinimizingMergesEqualStates) {
  EXPECT_TRUE(run({"flags.csp", "-D", "N=3", "--minimize"}).out.starts_with("satisfiable: 8 states"));
}

TEST_F(SolveTool, TheNormalFormReadsBack) {
  const Outcome outcome = run_shell("stcsp-solve goal.csp --normal-form | stcsp-solve - --exists", here());
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_EQ(outcome.out, "satisfiable\n");
}

TEST_F(SolveTool, APlanIsCsvOrJson) {
  folder.write("climb.csp", "var x : [0, 2]; first x == 0; next x == if x eq 2 then 2 else (x + 1); 1 until x eq 2;");
  EXPECT_TRUE(run({"climb.csp", "--plan"}).out.starts_with("_time,x,_loop\n0,0,0\n1,1,0\n2,2,"));
  EXPECT_TRUE(holds_text(run({"climb.csp", "--plan", "--format", "json"}).out, R"("goal_time": 2)"));
  EXPECT_EQ(run({"climb.csp", "--plan", "-o", "plan.json"}).out, "");
  EXPECT_TRUE(holds_text(folder.read("plan.json"), R"("goal_time": 2)"));
}

TEST_F(SolveTool, EveryQuestionSaysNoToAConflict) {
  for (const char* question : {"--exists", "--plan"}) {
    const Outcome outcome = run({"conflict.csp", question});
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_EQ(outcome.out, "unsatisfiable\n");
  }
  const Outcome outcome = run({"conflict.csp", "--exists", "--explain"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(outcome.out, "unsatisfiable\nconflict.csp:2: x > 5;\nconflict.csp:4: x < 3;\n");
}

TEST_F(SolveTool, ABadModelIsShownWithItsPlace) {
  folder.write("typo.csp", "var boat : [0, 1];\nnext baot == 1 - boat;\n");
  expect_refusal({"typo.csp"}, "typo.csp:2:6: error: ");
  expect_refusal({"typo.csp"}, "next baot == 1 - boat;");
  expect_refusal({"-"}, "<stdin>:2:6: error: ", {.input = folder.read("typo.csp")});
  expect_refusal({"absent.csp"}, "absent.csp");
}

TEST_F(SolveTool, WarningsGoToStandardError) {
  const Outcome outcome = run({"-", "--exists"}, {.input = "var x : [0, 1]; x == if x then 1 else 0 + 0;"});
  EXPECT_EQ(outcome.out, "satisfiable\n");
  EXPECT_TRUE(holds_text(outcome.err, "warning: "));
}

TEST_F(SolveTool, BadUsageNamesItsCause) {
  expect_refusal({}, "no model");
  expect_refusal({"goal.csp", "--thread", "2"}, "unknown option '--thread'");
  expect_refusal({"goal.csp", "flags.csp"}, "unexpected argument 'flags.csp'");
  expect_refusal({"goal.csp", "--threads", "0"}, "--threads");
  expect_refusal({"goal.csp", "--prefix", "0"}, "--prefix");
  expect_refusal({"goal.csp", "--store", "none"}, "the stores are auto");
  expect_refusal({"goal.csp", "--time-limit", "-1"}, "--time-limit");
  expect_refusal({"goal.csp", "--memory-limit", "lots"}, "512M");
  expect_refusal({"goal.csp", "-D", "N"}, "NAME=VALUE");
  expect_refusal({"goal.csp", "-o", "out.png"}, "names no format");
  expect_refusal({"goal.csp", "--exists", "--minimize"}, "--exists does not go with --minimize");
  expect_refusal({"goal.csp", "--checkpoint-every", "5"}, "needs --checkpoint");
}

TEST_F(SolveTool, TheVersionIsTheLibrarys) {
  EXPECT_EQ(run({"--version"}).out, std::string("stcsp-solve ") + version() + "\n");
}

TEST_F(SolveTool, TheManualHasEveryOption) {
  const std::string manual = read_file(source_path("docs/commands.md"));
  const Outcome options = run_shell(
      "(stcsp-solve --bash-completion; stcsp-query --bash-completion) | grep -oE -- '--[a-z][a-z-]+' | sort -u");
  ASSERT_TRUE(holds_text(options.out, "--checkpoint-every\n"));
  std::istringstream words(options.out);
  for (std::string option; words >> option;) EXPECT_NE(manual.find(option), std::string::npos) << option;
}

}  // namespace
}  // namespace stcsp::testing
