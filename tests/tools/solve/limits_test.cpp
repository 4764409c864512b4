// The model endless.csp cannot finish, so a test that ends at all shows that the search was stopped or never begun.
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

#include "tools/solve/solve_tool.hpp"

namespace stcsp::testing {
namespace {

constexpr std::uint64_t kMebibyte = std::uint64_t{1} << 20;

class Terminal {
 public:
  Terminal() {
    if (side_ < 0 || grantpt(side_) != 0 || unlockpt(side_) != 0) throw std::runtime_error("there is no terminal");
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { close(side_); }

  [[nodiscard]] std::string path() const { return ptsname(side_); }
  const std::string& shown() {
    std::array<char, 4096> block{};
    for (ssize_t length = 0; (length = read(side_, block.data(), block.size())) > 0;) {
      shown_.append(block.data(), static_cast<std::size_t>(length));
    }
    return shown_;
  }

 private:
  int side_ = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  std::string shown_;
};

TEST_F(SolveTool, ALimitGivesExit3AndTheStatisticsAndKeepsTheOlderFile) {
  folder.write("out.json", "older");
  const std::pair<Words, std::string> cases[] = {{{"--max-nodes", "5000"}, "5000 nodes"},
                                                 {{"--time-limit", "0.2"}, "time limit"},
                                                 {{"--memory-limit", "64M"}, "memory limit of 64 MiB"}};
  for (auto [words, cause] : cases) {
    folder.write("stats.json", "");
    words.insert(words.end(), {"hungry.csp", "-o", "out.json", "--stats", "stats.json"});
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.exit_code, 3) << outcome;
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(holds_text(outcome.err, cause));
    EXPECT_TRUE(holds_text(outcome.err, "so far: "));
    EXPECT_GT(statistic("peak_bytes"), 0U);
    EXPECT_EQ(folder.read("out.json"), "older");
  }
}

TEST_F(SolveTool, StatisticsForAPipeWithNoReaderHeedTheLimits) {
  ASSERT_EQ(run_shell("mkfifo unread", here()).exit_code, 0);
  for (const char* model : {"goal.csp", "endless.csp"}) {
    EXPECT_EQ(run({model, "--stats", "unread", "-m0.2"}, {.seconds = 30}).exit_code, 3) << model;
  }
  EXPECT_EQ(
      run_shell("timeout --preserve-status 1 stcsp-solve goal.csp --stats unread", here({.seconds = 30})).exit_code,
      143);
}

TEST_F(SolveTool, AStopWhileParsingCountsThatPhaseOnce) {
  folder.write("long.csp", "var x : [0, 9]; forall i in 0..3000 { forall j in 0..3000 { x * i != j + 40000; } }");
  const Outcome outcome = run({"long.csp", "-m0.2", "--stats", "stats.json"});
  ASSERT_TRUE(holds_text(outcome.err, "up to the phase 'parse'"));
  const std::string json = folder.read("stats.json");
  const double phase = std::stod(json.substr(json.find("\"parse\":") + 8));
  EXPECT_NEAR(std::stod(outcome.err.substr(outcome.err.find("so far: ") + 8)), phase, 0.011);
}

TEST_F(SolveTool, SavingAndResumingFitWhereAFreshRunDoes) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer takes memory of its own";
  folder.write("wide.csp", flags_text(19));
  const std::string summary = run({"wide.csp", "--checkpoint", "whole.ckpt"}).out;
  for (const Words& more : {Words{}, Words{"--checkpoint", "small.ckpt"}, Words{"--resume", "whole.ckpt"}}) {
    Words words{"wide.csp", "--memory-limit", "60M", "-j1"};
    words.insert(words.end(), more.begin(), more.end());
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.out, summary) << outcome;
  }
}

TEST_F(SolveTool, TheNodeLimitIsExact) {
  EXPECT_EQ(run({"flags.csp", "--max-nodes", "1025"}).exit_code, 0);
  EXPECT_EQ(run({"flags.csp", "--max-nodes", "1024"}).exit_code, 3);
}

TEST_F(SolveTool, TheTimeLimitHoldsInsideOneHugeNodeForEveryQuestion) {
  // No cube is the sum of two others.
  folder.write("cubes.csp", "var a[3] : [1, 1000000]; a[0]*a[0]*a[0] + a[1]*a[1]*a[1] == a[2]*a[2]*a[2];");
  for (const char* question : {"--minimize", "--exists", "--plan", "--explain"}) {
    const Outcome outcome = run({"cubes.csp", question, "--time-limit", "0.2"});
    EXPECT_EQ(outcome.exit_code, 3) << question << ": " << outcome;
  }
}

TEST_F(SolveTool, TheTimeLimitHoldsWhileAPipeStalls) {
  for (const char* line : {"stcsp-solve - -m0.2 < <(sleep 1000)", "stcsp-solve <(sleep 1000) -m0.2",
                           "stcsp-solve flags.csp -m0.5 -o - > >(sleep 1000)"}) {
    const Outcome outcome = run_shell(line, here({.seconds = 30}));
    EXPECT_EQ(outcome.exit_code, 3) << line << ": " << outcome;
  }
}

TEST_F(SolveTool, ThePeakStaysNearTheMemoryLimit) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer adds memory of its own";
  for (const Words& words : {Words{"hungry.csp"}, {"hungry.csp", "-o", "out.json", "--threads", "8"}}) {
    Words limited = words;
    limited.insert(limited.end(), {"--memory-limit", "100M"});
    const Outcome outcome = run(limited);
    EXPECT_EQ(outcome.exit_code, 3) << outcome;
    EXPECT_LT(outcome.peak_bytes, 115 * kMebibyte);
  }
}

// The labels of the start's children alone would take 110 MB.
TEST_F(SolveTool, APlanWithManyLongLabelsFitsASmallMemoryLimit) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer adds memory of its own";
  folder.write("wide.csp", R"(var x : [0, 299999]; var y : [0, 299999]; var v[60] : [0, 1000000000000];
first y == 0; next y == x; y ne 0 -> x eq y; eventually y eq 299999;
forall i in 0..59 { v[i] == x * (i + 1000000); })");
  const Outcome outcome =
      run({"wide.csp", "--plan", "--engine", "explicit", "--show", "x", "--threads", "2", "--memory-limit", "100M"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_EQ(outcome.out, "_time,x,_loop\n0,299999,0\n1,299999,1\n");
}

class SolveToolWithManyEdges : public SolveTool {
 protected:
  void SetUp() override {
    if (kSanitized) GTEST_SKIP() << "a sanitizer adds memory of its own";
    // Ten million edges that hardly compress.
    folder.write("dense.csp", R"(var x : [0, 99999]; var d : [0, 99]; var y : [0, 999999999999];
first x == 0; next x == (7 * x + d) % 100000; y == 1000003 * d * x * (x + d) % 999999999989;)");
    ASSERT_EQ(run({"dense.csp", "-o", "free.stcsp"}).exit_code, 0);
  }

  [[nodiscard]] Outcome run_within(const std::string& limit, const std::string& scratch) const {
    return run_shell(
        "TMPDIR=" + scratch + " stcsp-solve dense.csp -o limited.stcsp --threads 2 --memory-limit " + limit, here());
  }
};

TEST_F(SolveToolWithManyEdges, TheyGoToAScratchFileThatLeavesNothingBehind) {
  ASSERT_GT(folder.read("free.stcsp").size(), 44 * kMebibyte);
  const std::size_t files = folder.names().size();
  const Outcome limited = run_within("44M", ".");
  ASSERT_EQ(limited.exit_code, 0) << limited;
  EXPECT_TRUE(holds_text(limited.err, "compresses its edges"));
  EXPECT_TRUE(folder.read("limited.stcsp") == folder.read("free.stcsp"));
  EXPECT_EQ(folder.names().size(), files + 1);
}

TEST_F(SolveToolWithManyEdges, WithNoScratchFileTheyStayInMemory) {
  ASSERT_EQ(run_within("110M", "absent").exit_code, 0);
  EXPECT_TRUE(folder.read("limited.stcsp") == folder.read("free.stcsp"));
  const Outcome stopped = run_within("44M", "absent");
  EXPECT_EQ(stopped.exit_code, 3);
  EXPECT_TRUE(holds_text(stopped.err, "no scratch file can be written in absent"));
}

TEST_F(SolveToolWithManyEdges, AFullScratchDiskLosesNoEdge) {
  const Outcome outcome = run_shell(
      "(ulimit -f 12000; TMPDIR=. stcsp-solve dense.csp --format stcsp -o - --memory-limit 110M) | cmp - free.stcsp",
      here());
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
}

TEST_F(SolveTool, AJumpInDegreeDoesNotBreakTheMemoryLimit) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer adds memory of its own";
  // Two levels of 20,000 nodes with one edge each, and then one with 500 each.
  folder.write("jump.csp", R"(var t : [0, 4]; var x : [0, 19999]; var d : [0, 499];
first t == 0; next t == min (t + 1, 4); t ne 3 -> d eq 0; next x == if t eq 3 then d else x;)");
  ASSERT_EQ(run({"jump.csp", "-o", "free.stcsp"}).exit_code, 0);
  const Outcome limited = run({"jump.csp", "-o", "limited.stcsp", "--threads", "2", "--memory-limit", "60M"});
  ASSERT_EQ(limited.exit_code, 0) << limited;
  EXPECT_TRUE(folder.read("limited.stcsp") == folder.read("free.stcsp"));
}

TEST_F(SolveTool, ACapOnAddressSpaceGivesExit3AndNeverASignal) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer needs terabytes of address space";
  for (const std::uint64_t mebibytes : {14, 16, 18, 24, 40, 100}) {
    for (const char* threads : {"1", "2", "32"}) {
      const Outcome outcome =
          run({"hungry.csp", "-o", "out.json", "--threads", threads}, {.address_space_bytes = mebibytes * kMebibyte});
      EXPECT_EQ(outcome.exit_code, 3) << mebibytes << " MiB, " << threads << " threads: " << outcome;
      EXPECT_TRUE(holds_text(outcome.err, "stopped: "));
    }
  }
}

TEST_F(SolveTool, APathThatCannotBeWrittenIsReportedBeforeTheSearch) {
  for (const char* option : {"-o", "--stats", "--checkpoint"}) {
    expect_refusal({"endless.csp", option, "absent/out.json"}, "cannot write 'absent/out.json'");
    expect_refusal({"endless.csp", option, "."}, "cannot write '.'");
  }
}

TEST_F(SolveTool, TheModelIsNeverOverwritten) {
  expect_refusal({"goal.csp", "--stats", "./goal.csp"}, "is an input");
  expect_refusal({"goal.csp", "-o", "a.json", "--stats", "a.json"}, "two outputs");
  EXPECT_TRUE(folder.read("goal.csp").starts_with("var x"));
}

TEST_F(SolveTool, ATableOfTheModelIsNeverOverwritten) {
  folder.write("moves.csv", "0,1\n1,0\n");
  folder.write("moves.csp", "var x : [0, 1]; table (x, next x) in \"moves.csv\";");
  expect_refusal({"moves.csp", "--plan", "-o", "moves.csv"}, "'moves.csv' is an input");
  expect_refusal({"moves.csp", "--normal-form", "-o", "./moves.csv"}, "is an input");
  expect_refusal({"moves.csp", "--stats", "moves.csv"}, "is an input");
  expect_refusal({"moves.csp", "--checkpoint", "moves.csv"}, "is an input");
  EXPECT_EQ(folder.read("moves.csv"), "0,1\n1,0\n");
}

TEST_F(SolveTool, AFullDiskIsAnErrorAndKeepsTheOlderFile) {
  folder.write("out.json", "older");
  const Words before = folder.names();
  expect_refusal({"flags.csp", "-o", "out.json"}, "cannot write 'out.json'", {.file_bytes = 4096});
  EXPECT_EQ(folder.read("out.json"), "older");
  EXPECT_EQ(folder.names(), before);
  expect_refusal({"goal.csp", "-o", "/dev/full"}, "No space left");
  expect_refusal({"goal.csp"}, "No space left", {.output_path = "/dev/full"});
  expect_refusal({"--help"}, "No space left", {.output_path = "/dev/full"});
}

TEST_F(SolveTool, AClosedPipeIsQuiet) {
  const Outcome outcome = run_shell("stcsp-solve flags.csp -o - | head -c 1", here());
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_EQ(outcome.out, "{");
  EXPECT_TRUE(outcome.err.starts_with("satisfiable") && outcome.err.find('\n') + 1 == outcome.err.size()) << outcome;
}

TEST_F(SolveTool, ATerminalShowsProgressAndCtrlCTheStatistics) {
  Terminal terminal;
  const Words before = folder.names();
  Program solver({"bash", "-c", R"(TERM=xterm exec "$0" endless.csp -j1 -o out.json 2>"$1")", tool("stcsp-solve"),
                  terminal.path()},
                 here());
  ASSERT_TRUE(solver.wait_until([&] { return holds_text(terminal.shown(), "iB\033[K"); })) << terminal.shown();
  for (const char* part : {"\rexplore: ", " nodes, ", "/s, frontier "}) EXPECT_TRUE(holds_text(terminal.shown(), part));
  solver.send(SIGINT);
  EXPECT_EQ(solver.wait().exit_code, 130);
  EXPECT_TRUE(holds_text(terminal.shown(), "\r\033[Kstcsp-solve: interrupted\r\nso far: "));
  EXPECT_EQ(folder.names(), before);
}

TEST_F(SolveTool, AFileGetsWholeLinesOfProgressWhenAsked) {
  const Outcome outcome = run({"endless.csp", "-j1", "-m0.6", "--progress", "0.1"});
  for (const char* part : {"explore: 0 s, ", " nodes, ", "/s, frontier ", "iB\n"})
    EXPECT_TRUE(holds_text(outcome.err, part));
  EXPECT_FALSE(holds_text(outcome.err, "\r"));
  EXPECT_TRUE(run({"endless.csp", "-j1", "-m0.3", "--progress", "0.1", "-q"}).err.starts_with("stcsp-solve: stopped"));
}

TEST_F(SolveTool, ALimitNamesWhatWouldHelp) {
  EXPECT_TRUE(holds_text(run({"endless.csp", "--max-nodes", "5000"}).err, "--checkpoint FILE would save"));
  EXPECT_TRUE(
      holds_text(run({"endless.csp", "--max-nodes", "5000", "--checkpoint", "a.ckpt"}).err, "--resume a.ckpt goes on"));
  if (kSanitized) return;
  EXPECT_TRUE(holds_text(run({"hungry.csp", "--memory-limit", "64M"}).err, "each million has taken about"));
}

TEST_F(SolveTool, EveryQuestionNamesTheCauseOfASlowRun) {
  folder.write("counter.csp",
               "var x : [0, 1000000000000];\nfirst x == 0; next x == x + 1; eventually x eq 999999999999;");
  for (const char* question : {"--minimize", "--exists", "--plan"}) {
    const Outcome outcome = run({"counter.csp", question, "--engine", "explicit", "-j1", "--max-nodes", "50000"});
    EXPECT_TRUE(holds_text(outcome.err, "counter.csp:1")) << question;
  }
}

TEST_F(SolveTool, AFileGetsNoProgressLine) {
  const Outcome outcome = run({"endless.csp", "--threads", "1", "--time-limit", "1.3"});
  EXPECT_TRUE(outcome.err.starts_with("stcsp-solve: stopped: the time limit")) << outcome;
}

}  // namespace
}  // namespace stcsp::testing
