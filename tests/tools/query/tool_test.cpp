// stcsp-query, as a user runs it.
#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

class QueryTool : public ::testing::Test {
 protected:
  QueryTool() {
    folder.write("nine.json", text_of(wait_for_nine()));
    folder.write("all.json", text_of(all_streams(wait_for_nine().variables())));
    folder.write("none.json", text_of(Automaton(wait_for_nine().variables())));
    folder.write("nine.csp", "const N = 9; var x : [0, 9]; var y : [0, 1];\n(y eq 0) until (x eq N and y eq 0);\n");
    // Solving this would never end.
    folder.write("huge.csp", "var x : [0, 1000000000000000]; first x == 0; next x == (x + 1) % 1000000000000000;");
  }

  [[nodiscard]] Outcome shell(const std::string& line) const { return run_shell(line, {.folder = folder.path()}); }

  void expect_answer(const std::string& line, int exit_code, const std::string& out) const {
    const Outcome outcome = shell(line);
    EXPECT_EQ(outcome.exit_code, exit_code) << line << '\n' << outcome;
    EXPECT_EQ(outcome.out, out) << line;
  }

  void expect_failure(const std::string& line, int exit_code, const std::string& cause) const {
    const Outcome outcome = shell(line);
    EXPECT_EQ(outcome.exit_code, exit_code) << line << '\n' << outcome;
    EXPECT_EQ(outcome.out, "") << line;
    EXPECT_THAT(outcome.err, HasSubstr(cause)) << line;
  }

  void expect_check(const std::string& trace, int exit_code, const std::string& out) const {
    folder.write("t.csv", trace);
    expect_answer("stcsp-query check nine.json t.csv", exit_code, out);
  }

  TemporaryFolder folder;
};

TEST_F(QueryTool, InfoListsTheValuesTaken) {
  folder.write("gaps.json", text_of(automaton_of({{"level", {-5, 9}}}, {{true, {{0, {{-5, 0}}}, {0, {{7, 7}}}}}})));
  expect_answer("stcsp-query info gaps.json", 0,
                "satisfiable: 1 state, 2 edges, 1 accepting state\n"
                "variable  declared  in some solution\n"
                "level     -5..9     -5..0, 7\n");
  expect_answer("stcsp-query info none.json | sed -n '1p;$p'", 0,
                "unsatisfiable: 0 states, 0 edges, 0 accepting states\ny         0..1      none\n");
}

TEST_F(QueryTool, ADefineNeedsItsConstInOnlyOneOfTwoModels) {
  folder.write("four.csp", "var x : [0, 9]; var y : [0, 1]; (y eq 0) until (x eq 4 and y eq 0);");
  expect_answer("stcsp-query equal nine.csp four.csp -D N=4", 0, "equal\n");
  expect_answer("stcsp-query includes four.csp nine.csp -D N=4", 0, "included\n");
  expect_failure("stcsp-query equal nine.csp four.csp -D M=4", 2, "cannot set 'M'");
  expect_failure("stcsp-query equal nine.json four.csp -D N=4", 2, "cannot set 'N'");
}

TEST_F(QueryTool, ATableOfTheModelIsNeverOverwritten) {
  folder.write("rows.csv", "3\n");
  folder.write("rows.csp", "var x : [0, 9]; table (x) in \"rows.csv\";");
  expect_failure("stcsp-query sample rows.csp --length 2 -o rows.csv", 2, "'rows.csv' is an input");
  EXPECT_EQ(folder.read("rows.csv"), "3\n");
}

TEST_F(QueryTool, MinimisingWarnsWhereTheTimeOfAGoalIsUsed) {
  folder.write("goal.csp", "var x : [0, 1]; var y : [0, 1]; eventually y;");
  folder.write("safe.csp", "var x : [0, 1]; var y : [0, 1]; x == y;");
  for (const char* line : {"convert goal.csp --goal-met --length 2 -o a.mzn", "control goal.csp --inputs x -o a.h"}) {
    EXPECT_THAT(shell(std::string("stcsp-query ") + line + " --minimize").err, HasSubstr("warning: --minimize"));
    EXPECT_EQ(shell(std::string("stcsp-query ") + line).err, "");
  }
  EXPECT_EQ(shell("stcsp-query control safe.csp --inputs x -o a.h --minimize").err, "");
}

TEST_F(QueryTool, AnAutomatonMayComeThroughAPipe) {
  for (const char* line :
       {"stcsp-query count nine.json", "cat nine.json | stcsp-query count -", "stcsp-query count <(cat nine.json)",
        "iconv -t UTF-16 nine.json > saved && stcsp-query count saved",
        "{ head -c 9 nine.json; printf '%200000s' ''; tail -c +10 nine.json; } | stcsp-query count -"}) {
    expect_answer(line + std::string(" --length 2"), 0, "110\n");
  }
}

TEST_F(QueryTool, AModelIsSolvedFirst) {
  for (const char* line : {"stcsp-query count nine.csp --threads 3", "cat nine.csp | stcsp-query count - -D N=3",
                           "stcsp-query count <(cat nine.csp)"}) {
    expect_answer(line + std::string(" --length 2 --goal-met"), 0, "29\n");
  }
  expect_answer("stcsp-query equal nine.csp nine.json", 0, "equal\n");
  expect_answer("stcsp-query equal nine.csp nine.json -D N=3 -o t.csv | cut -d : -f 1", 1, "different\n");
  expect_answer("stcsp-query convert nine.csp --minimize -o -", 0, text_of(wait_for_nine()));
}

TEST_F(QueryTool, ConvertFollowsTheExtensionUnlessAFormatIsNamed) {
  expect_answer("for f in JSON gv hoa svg; do stcsp-query convert nine.json -o out.$f; done", 0, "");
  EXPECT_EQ(folder.read("out.JSON"), text_of(wait_for_nine()));
  EXPECT_EQ(folder.read("out.gv"), text_of(wait_for_nine(), Format::Dot));
  EXPECT_EQ(folder.read("out.hoa"), text_of(wait_for_nine(), Format::Hoa));
  EXPECT_THAT(folder.read("out.svg"), HasSubstr("</svg>"));
  expect_answer("stcsp-query convert nine.json -o x.json --format hoa && cat x.json", 0, folder.read("out.hoa"));
  expect_answer(
      "stcsp-query convert nine.json --length 2 --goal-met -o m.mzn && minizinc -a --solver gecode m.mzn | grep -c "
      "^---",
      0, "29\n");
}

TEST_F(QueryTool, SamplesPassTheCheck) {
  expect_answer("stcsp-query sample nine.json --length 30 --count 2 --seed 5 | stcsp-query check nine.json -", 0,
                "accepted: sample 0 is a prefix of a solution\naccepted: sample 1 is a prefix of a solution\n");
  expect_answer("stcsp-query sample nine.json --length 1 --goal-met", 0, "_time,x,y\n0,9,0\n");
  expect_failure("stcsp-query sample none.json --length 1", 1, "unsatisfiable");
  expect_failure("stcsp-query sample nine.json --length 0 --goal-met", 1, "no prefix of that length");
}

TEST_F(QueryTool, CheckSaysWhatGoesWrongAndWhen) {
  expect_check("x,y,_loop\n9,0,0\n1,1,1\n", 0, "accepted: the trace is a solution\n");
  expect_check("x,y\n", 0, "accepted: the trace is empty, and so a prefix of a solution\n");
  expect_check("x,y,_loop\n1,0,1\n", 1, "rejected: in the trace an until is never met\n");
  expect_check("x,y\n1,0\n2,0\n3,1\n4,0\n", 1, "rejected: the trace goes wrong at time 2\n");
  expect_check("_time,x,y\n1,1,0\n2,12,0\n", 1,
               "rejected: the trace goes wrong at time 1 (the row of _time 2): x = 12 is outside 0..9\n");
  expect_check("_sample,x,y\n4,1,1\n5,1,0\n", 1,
               "rejected: sample 4 goes wrong at time 0\naccepted: sample 5 is a prefix of a solution\n");
  folder.write("ring.json", text_of(ring_of(2, 2)));
  expect_answer("printf 'x,_loop\\n1,1' | stcsp-query check ring.json -", 1,
                "rejected: the trace goes wrong at time 1, in a later lap of the loop (the row of _time 0)\n");
  expect_answer("echo x,y | stcsp-query check none.json -", 1,
                "rejected: the trace goes wrong at time 0, as there is no solution at all\n");
}

TEST_F(QueryTool, ADifferenceIsATraceThatJustOneAccepts) {
  expect_answer("stcsp-query includes all.json nine.json", 0, "included\n");
  for (const std::string question : {"equal", "includes"}) {
    expect_answer("stcsp-query " + question + " nine.json all.json > t.csv", 1, "");
    EXPECT_THAT(folder.read("t.csv"), HasSubstr(": only all.json has this solution\n_time,x,y,_loop\n"));
    EXPECT_EQ(shell("stcsp-query check all.json t.csv").exit_code, 0);
    EXPECT_EQ(shell("stcsp-query check nine.json t.csv").exit_code, 1);
  }
  folder.write("ab.json", text_of(all_streams({{"a", {0, 9}}, {"b", {0, 1}}})));
  expect_answer("stcsp-query equal all.json ab.json --by-position", 0, "equal\n");
  expect_answer("stcsp-query equal nine.json ab.json --by-position -o t.csv; stcsp-query check ab.json t.csv", 0,
                "different: only ab.json has this solution\naccepted: the trace is a solution\n");
}

TEST_F(QueryTool, ControlSavesAStrategyOnlyIfThereIsOne) {
  expect_answer("stcsp-query control nine.json --inputs x -o s.json", 1,
                "uncontrollable: the inputs can prevent every solution\n");
  EXPECT_FALSE(file_exists(folder.path("s.json")));
  expect_answer("stcsp-query control all.json --inputs x --simultaneous -o s.json", 0,
                "controllable: a strategy of 1 state, 1 edge\n");
  EXPECT_EQ(load_automaton(folder.path("s.json")).strategy(), (Game{{"x"}, true}));
  expect_answer("stcsp-query control all.json --inputs x --simultaneous -o -", 0, folder.read("s.json"));
  expect_answer("stcsp-query convert s.json --name lamp -o s.h && grep -c 'int lamp_step(' s.h", 0, "1\n");
}

TEST_F(QueryTool, BadUsageIsRefusedBeforeAModelIsSolved) {
  folder.write("cut.json", text_of(wait_for_nine()).substr(0, 100));
  const std::vector<std::pair<std::string, std::string>> faults{
      {"count huge.csp", "--length"},
      {"count huge.csp --length -1", "is not a whole number"},
      {"count cut.json --length 1", "cut.json:2:"},
      {"count absent --length 1", "cannot read 'absent': No such file"},
      {"count nine.json --length 1 -D N=3", "a saved automaton has none"},
      {"info out.hoa", "neither a model"},
      {"convert huge.csp", "needs -o FILE"},
      {"convert huge.csp -o out.png", "names no format"},
      {"convert huge.csp -o out.mzn", "needs --length"},
      {"convert huge.csp -o out.json --length 2", "only with the format mzn"},
      {"convert huge.csp -o out.h", "with --inputs"},
      {"convert huge.csp -o absent/out.json", "cannot write"},
      {"convert nine.json -o nine.json", "is an input"},
      {"check huge.csp absent.csv", "absent.csv"},
      {"check - -", "only one of the inputs"},
      {"equal huge.csp nine.json", "only the second has 'y'"},
      {"control huge.csp --inputs z", "'z' is no variable"},
      {"control huge.csp --inputs x -o s.mzn", "save the strategy as JSON"},
  };
  for (const auto& [line, cause] : faults) expect_failure("stcsp-query " + line + " --max-nodes 1000", 2, cause);
  expect_failure("PATH=/absent $(which stcsp-query) convert huge.csp -o out.svg", 2, "install the package graphviz");
}

TEST_F(QueryTool, ALimitGivesExit3) {
  expect_failure("stcsp-query info huge.csp --max-nodes 1000", 3, "limit");
  expect_failure("stcsp-query count nine.json --length 1000000000000 --time-limit 0.5", 3,
                 "time limit was reached at time point");
  expect_failure("stcsp-query sample nine.json --length 1000000000 --memory-limit 4G", 3, "memory");
  expect_failure("mkfifo stalled && stcsp-query info stalled --time-limit 0.05", 3, "time limit");
  expect_failure("mkfifo stalled.json && stcsp-query info stalled.json --time-limit 0.05", 3, "time limit");
}

TEST_F(QueryTool, CheckAndVerifyMarkTheViolationInAPicture) {
  folder.write("up.csp", "var x : [0, 3]; var y : [0, 6]; first x == 0; next x >= x; y == 2 * x; assert x < 3;");
  folder.write("log.csv", "x\n0\n2\n1\n");
  for (const char* question : {"check up.csp log.csv", "verify up.csp"}) {
    const Outcome outcome =
        run_shell(std::string("stcsp-query ") + question + " -o run.svg", {.folder = folder.path()});
    EXPECT_EQ(outcome.exit_code, 1) << outcome;
    EXPECT_THAT(folder.read("run.svg"), HasSubstr(">violation<"));
    folder.write("run.svg", "");
  }
}

TEST_F(QueryTool, ADifferenceAndASampleCanBeDrawn) {
  folder.write("any.csp", "var x : [0, 3];");
  folder.write("low.csp", "var x : [0, 3]; x < 3;");
  for (const char* question : {"equal any.csp low.csp", "sample any.csp --length 3"}) {
    run_shell(std::string("stcsp-query ") + question + " -o run.svg", {.folder = folder.path()});
    EXPECT_THAT(folder.read("run.svg"), HasSubstr("</svg>"));
    folder.write("run.svg", "");
  }
  expect_failure("stcsp-query sample any.csp --length 3 --count 2 -o run.svg", 2, "one sample");
}

TEST_F(QueryTool, AFailedWriteIsAnErrorButAClosedPipeIsNot) {
  expect_failure("stcsp-query convert nine.json -o /dev/full", 2, "No space left");
  expect_failure("stcsp-query count nine.json --length 1 > /dev/full", 2, "standard output");
  expect_answer("stcsp-query sample all.json --length 100 --count 500 2>&1 | head -1", 0, "_sample,_time,x,y\n");
  folder.write("ring.json", text_of(ring_of(151, 2)));
  folder.write("old.svg", "older");
  expect_failure("stcsp-query convert ring.json -o old.svg --format h", 2, "strategy");
  EXPECT_EQ(folder.read("old.svg"), "older");
}

TEST_F(QueryTool, AnOutputFollowsALinkAndKeepsItsMode) {
  folder.write("old.json", "older");
  expect_answer(
      "chmod 640 old.json && ln -s old.json link.json && stcsp-query convert nine.json -o link.json && "
      "test -L link.json && stat -c %a old.json",
      0, "640\n");
  EXPECT_EQ(folder.read("old.json"), text_of(wait_for_nine()));
  expect_answer("mkfifo pipe && { stcsp-query convert nine.json -o pipe & cat pipe; wait $!; }", 0,
                text_of(wait_for_nine()));
  expect_answer("echo kept > log && stcsp-query convert nine.json -o /dev/stdout >> log && cat log", 0,
                "kept\n" + text_of(wait_for_nine()));
}

TEST_F(QueryTool, CountsTheCombinationsOfValues) {
  folder.write("pair.csp", "var p[2] : [0, 3]; var x : bool; p[0] < p[1];");
  expect_answer("stcsp-query count pair.csp --values p", 0, "6\n");
  expect_answer("stcsp-solve pair.csp -o - 2> /dev/null | stcsp-query count - --values 'x,p[1]'", 0, "6\n");
  expect_failure("stcsp-query count pair.csp --values q", 2, "'q' is no variable");
  expect_failure("stcsp-query count pair.csp --values p --length 1", 2, "either --length N or --values");
}

TEST_F(QueryTool, SavedAutomataAndPicturesKeepTheNamesOfAnEnum) {
  folder.write("light.csp", "enum Light {RED, AMBER, GREEN}; var light : Light; light == RED fby AMBER;");
  for (const std::string saved : {"light.json", "light.stcsp"}) {
    ASSERT_EQ(shell("stcsp-solve light.csp --minimize -o " + saved).exit_code, 0);
    expect_answer("stcsp-query sample --length 2 " + saved, 0, "_time,light\n0,RED\n1,AMBER\n");
    EXPECT_THAT(shell("stcsp-query convert --format dot " + saved).out, HasSubstr("light=AMBER"));
  }
  EXPECT_THAT(folder.read("light.json"), HasSubstr(R"("max": 2, "names": ["RED", "AMBER", "GREEN"]})"));
  expect_failure("sed 's/, \"GREEN\"//' light.json | stcsp-query info -", 2, "one name for each value");
}

TEST_F(QueryTool, TheRecipesWorkAsPrinted) {
  const std::string page = source_path("docs/recipes.md");
  const auto blocks = [&](const std::string& kind) {
    return run_program({"sed", "-n", "/^```" + kind + "$/,/^```$/{/^```/!p}", page}).out;
  };
  ASSERT_EQ(run_program({"ln", "-s", source_path("examples"), folder.path("examples")}).exit_code, 0);
  EXPECT_EQ(shell("exec 2>&1\n" + blocks("sh")).out, blocks("text"));
  EXPECT_THAT(folder.read("strategy.svg"), HasSubstr("</svg>"));
}

}  // namespace
}  // namespace stcsp::testing
